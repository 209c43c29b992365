import { attemptDelivery } from '../services/events/deliver.ts';
import { queueConsumer } from './queue.ts';

export const handler = queueConsumer(attemptDelivery);
