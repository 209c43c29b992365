import type { BusEvent } from '../adapters/aws/bus.ts';
import { writeAbout } from '../services/messages/write.ts';
import { queueConsumer } from './queue.ts';

export const handler = queueConsumer(({ detail }: { detail: BusEvent }) => writeAbout(detail));
