import { attemptDelivery } from '../services/webhooks/deliver.ts';
import { queueConsumer } from './queue.ts';

export const handler = queueConsumer(attemptDelivery);
