import type { BusEvent } from '../../adapters/bus.ts';
import { enqueueDelivery } from '../../adapters/delivery-queue.ts';
import { derivedId } from '../../adapters/ids.ts';
import { deliveries, hasWebhooks, subscriptionsOf } from '../../adapters/items/webhooks.ts';
import { transact } from '../../adapters/table/transact.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { fresh } from '../../domain/entity.ts';
import { type PublicEvent, publicEvent } from '../../domain/event.ts';
import { type Delivery, wants } from '../../domain/webhook.ts';

export async function deliveryOf(
  tx: Transaction,
  event: PublicEvent & Partial<BusEvent>,
  webhookId: string,
): Promise<Delivery> {
  const id = derivedId('dlv', event.id, webhookId);
  return (
    (await tx.get(deliveries, id)) ??
    tx.put(deliveries, {
      ...fresh(id, tx.now),
      webhookId,
      event: publicEvent(event),
      trace: { requestId: event.requestId, subjectId: event.subjectId },
      status: 'pending',
      attempts: 0,
      nextAttemptAt: tx.now,
      queued: true,
    })
  );
}

/** Makes one delivery for each webhook that wants the event, however often the event comes. */
export async function dispatch(event: BusEvent): Promise<void> {
  const made = await transact(async (tx) => {
    const audiences = [...new Set([undefined, event.companyId])].map(async (companyId) =>
      (await hasWebhooks(tx, companyId)) ? subscriptionsOf(companyId) : [],
    );
    const wanting = (await Promise.all(audiences)).flat().filter((each) => wants(each, event.type));
    return Promise.all(wanting.map(({ id }) => deliveryOf(tx, event, id)));
  });
  const untried = made.filter((delivery) => delivery.attempts === 0);
  await Promise.all(untried.map((delivery) => enqueueDelivery(delivery, Date.now())));
}
