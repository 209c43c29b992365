import {
  type DeliveryJob,
  enqueueDelivery,
  MAX_QUEUE_DELAY_MS,
} from '../../adapters/delivery-queue.ts';
import { deliveries, webhooks } from '../../adapters/items/webhooks.ts';
import { keyring } from '../../adapters/keys.ts';
import { logger } from '../../adapters/logger.ts';
import { callOut } from '../../adapters/outbound.ts';
import { signedHeaders } from '../../adapters/signature.ts';
import { transact } from '../../adapters/table/transact.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type PublicEvent, spelledOut } from '../../domain/event.ts';
import { type Delivery, retryPause, type Webhook } from '../../domain/webhook.ts';

async function post(webhook: Webhook, event: PublicEvent): Promise<boolean> {
  const secret = (await keyring()).open(webhook.id, webhook.sealedSecret);
  const body = JSON.stringify(spelledOut(event));
  const headers = signedHeaders(secret, event.id, body);
  try {
    const reply = await callOut({
      method: 'POST',
      url: webhook.url,
      headers,
      body,
      maxReplyBytes: 1024,
    });
    return reply.status >= 200 && reply.status < 300;
  } catch (error) {
    logger.info('A webhook could not be reached', { webhookId: webhook.id, cause: `${error}` });
    return false;
  }
}

async function awaiting(tx: Transaction, job: DeliveryJob): Promise<Delivery | undefined> {
  const delivery = await tx.get(deliveries, job.deliveryId);
  return delivery?.status === 'pending' && delivery.attempts === job.attempts
    ? delivery
    : undefined;
}

function schedule(tx: Transaction, delivery: Delivery, nextAttemptAt: number): void {
  const queued = nextAttemptAt - tx.now <= MAX_QUEUE_DELAY_MS;
  const scheduled = tx.put(deliveries, { ...delivery, nextAttemptAt, queued });
  if (queued) tx.afterCommit(() => enqueueDelivery(scheduled, tx.now));
}

export async function attemptDelivery(job: DeliveryJob): Promise<void> {
  const [delivery, webhook] = await transact(async (tx) => {
    const pending = await awaiting(tx, job);
    return [pending, await tx.get(webhooks, pending?.webhookId)] as const;
  });
  if (!delivery) return;
  const delivered = webhook?.enabled ? await post(webhook, delivery.event) : false;

  await transact(async (tx) => {
    if (!(await awaiting(tx, job))) return;
    const tried = { ...delivery, attempts: delivery.attempts + 1, nextAttemptAt: undefined };
    const pause = !delivered && webhook?.enabled && retryPause(tried.attempts, Math.random());
    if (pause) schedule(tx, tried, tx.now + pause);
    else tx.put(deliveries, { ...tried, status: delivered ? 'delivered' : 'failed' });
  });
}

/** For a delivery whose long wait is over, or whose message was lost. */
export function requeueDelivery(id: string): Promise<void> {
  return transact(async (tx) => {
    const delivery = await tx.get(deliveries, id);
    if (delivery?.nextAttemptAt !== undefined && delivery.nextAttemptAt <= tx.now) {
      schedule(tx, delivery, tx.now);
    }
  });
}
