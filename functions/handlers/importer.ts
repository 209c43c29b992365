import type { ImportMessage } from '../adapters/aws/import-queue.ts';
import { readContents } from '../http/imports/contents.ts';
import { runImport } from '../services/imports/run.ts';
import { queueConsumer } from './queue.ts';

export const handler = queueConsumer(({ importId }: ImportMessage) =>
  runImport(importId, readContents),
);
