import type { DeliveryJob } from '../adapters/aws/delivery-queue.ts';
import { FORMATS } from '../http/dialects/formats.ts';
import { attemptDelivery } from '../services/webhooks/deliver.ts';
import { queueConsumer } from './queue.ts';

export const handler = queueConsumer((job: DeliveryJob) => attemptDelivery(job, FORMATS));
