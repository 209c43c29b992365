import type { BusEvent } from '../adapters/aws/bus.ts';
import { FORMATS } from '../http/dialects/formats.ts';
import { dispatch } from '../services/webhooks/dispatch.ts';
import { queueConsumer } from './queue.ts';

export const handler = queueConsumer(({ detail }: { detail: BusEvent }) =>
  dispatch(detail, FORMATS),
);
