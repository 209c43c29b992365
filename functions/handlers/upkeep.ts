import type { BusEvent } from '../adapters/aws/bus.ts';
import { keepUp } from '../services/upkeep.ts';
import { queueConsumer } from './queue.ts';

export const handler = queueConsumer(({ detail }: { detail: BusEvent }) => keepUp(detail));
