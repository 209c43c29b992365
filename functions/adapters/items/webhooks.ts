import { MINUTE } from '../../domain/time.ts';
import { DELIVERY_KEPT_MS, type Delivery, type Webhook } from '../../domain/webhook.ts';
import { type Kind, stamp } from '../table/kind.ts';
import { queryAll } from '../table/query.ts';
import { dueKey } from './due.ts';
import { OPERATOR, ownedKeys } from './owned.ts';
import { childrenTally } from './sites.ts';

/** How late a queued attempt may be before the sweep takes its message for lost. */
const QUEUE_GRACE_MS = 30 * MINUTE;

export type Subscription = Pick<Webhook, 'id' | 'enabled' | 'events'>;

export const webhooks: Kind<Webhook> = {
  name: 'webhook',
  indexes: (webhook) => ownedKeys('webhook', webhook),
  // Dispatch reads these consistently: an index could miss a webhook that was only just made.
  rows: ({ id, companyId = OPERATOR, enabled, events }) => [
    { pk: `subscriptions#${companyId}`, sk: id, ...stamp('subscription'), id, enabled, events },
  ],
  shares: ({ companyId = OPERATOR }) => [
    { tally: childrenTally(companyId), count: 'webhook', amount: 1 },
  ],
};

export async function subscriptionsOf(companyId: string = OPERATOR): Promise<Subscription[]> {
  return (await queryAll({ partition: `subscriptions#${companyId}` })) as unknown as Subscription[];
}

export const deliveries: Kind<Delivery> = {
  name: 'delivery',
  indexes: ({ id, nextAttemptAt, queued }) => ({
    due: dueKey(id, nextAttemptAt && nextAttemptAt + (queued ? QUEUE_GRACE_MS : 0)),
  }),
  keptUntil: ({ updatedAt }) => updatedAt + DELIVERY_KEPT_MS,
};
