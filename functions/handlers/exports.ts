import type { BusEvent } from '../adapters/aws/bus.ts';
import { runExport } from '../services/reports/exports.ts';
import { queueConsumer } from './queue.ts';

export const handler = queueConsumer(({ detail }: { detail: BusEvent }) =>
  runExport(`${detail.data.exportId}`),
);
