import * as z from 'zod';
import { unseal } from '../../../adapters/crypto/keys.ts';
import { subscriptionsOf, webhooks } from '../../../adapters/items/webhooks.ts';
import type { Transaction } from '../../../adapters/table/transaction.ts';
import { type Caller, MANAGERS } from '../../../domain/access.ts';
import { found } from '../../../domain/problem.ts';
import type { Webhook } from '../../../domain/webhook.ts';
import { changeWebhook, createWebhook } from '../../../services/webhooks/webhooks.ts';
import type { Route } from '../../route.ts';
import { text } from '../../schemas/fields.ts';
import { STATUS_MESSAGES } from './format.ts';
import { lokRoute } from './route.ts';

const TOPICS = Object.keys(STATUS_MESSAGES);

/** Lok has one webhook for a company. Here that is its oldest in Lok's format. */
async function webhookIfAny(tx: Transaction, { companyId }: Caller): Promise<Webhook | undefined> {
  const subscriptions = await subscriptionsOf(companyId);
  return tx.get(webhooks, subscriptions.find(({ format }) => format === 'lok')?.id);
}

async function findWebhook(tx: Transaction, caller: Caller): Promise<Webhook> {
  return found('webhook', await webhookIfAny(tx, caller));
}

async function show({ id, enabled, url, topics = TOPICS, sealedSecret }: Webhook): Promise<object> {
  const secret = await unseal(id, sealedSecret);
  return { webhook: { enabled, secret, url, events: topics } };
}

export const webhookRoutes: Route[] = [
  lokRoute({
    method: 'GET',
    path: '/company/webhook',
    name: 'lokGetWebhook',
    summary: 'Read the webhook, with its secret',
    roles: MANAGERS,
    find: findWebhook,
    handle: ({ subject }) => show(subject),
  }),
  lokRoute({
    method: 'PUT',
    path: '/company/webhook',
    name: 'lokSetWebhook',
    summary: 'Register or change the webhook',
    roles: MANAGERS,
    find: webhookIfAny,
    body: z.object({
      url: text(2000),
      events: z.array(z.enum(TOPICS)).max(TOPICS.length).optional(),
    }),
    async handle({ tx, caller, subject, body: { url, events: topics } }): Promise<object> {
      if (subject) return show(await changeWebhook(tx, subject, { url, topics }));
      return show((await createWebhook(tx, caller, { url, topics, format: 'lok' })).webhook);
    },
  }),
  lokRoute({
    method: 'PUT',
    path: '/company/webhook/status',
    name: 'lokSwitchWebhook',
    summary: 'Switch the webhook on or off',
    roles: MANAGERS,
    find: findWebhook,
    body: z.object({ enabled: z.boolean() }),
    handle: async ({ tx, subject, body }) => show(await changeWebhook(tx, subject, body)),
  }),
];
