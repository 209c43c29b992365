import { newId, randomSecret } from '../../adapters/ids.ts';
import { OPERATOR, ownedBy } from '../../adapters/items/owned.ts';
import { webhooks } from '../../adapters/items/webhooks.ts';
import { keyring } from '../../adapters/keys.ts';
import { outboundUrlFault } from '../../adapters/outbound.ts';
import { list, type Page, type PageRequest } from '../../adapters/table/list.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, owns } from '../../domain/access.ts';
import { type Changes, fresh, patch } from '../../domain/entity.ts';
import { found, invalid } from '../../domain/problem.ts';
import { MAX_WEBHOOKS, type Webhook } from '../../domain/webhook.ts';
import { assertRoomForChild } from '../network/children.ts';

export function assertCallable(url: string, path = 'url'): void {
  const fault = outboundUrlFault(url);
  if (fault) throw invalid(path, fault);
}

export async function findWebhook(tx: Transaction, caller: Caller, id: string): Promise<Webhook> {
  return found('webhook', await tx.get(webhooks, id), (webhook) => owns(caller, webhook));
}

export function listWebhooks(caller: Caller, page: PageRequest): Promise<Page<Webhook>> {
  return list({ sources: ownedBy('webhook', caller.companyId) }, page);
}

export async function createWebhook(
  tx: Transaction,
  { companyId }: Caller,
  input: Pick<Webhook, 'url' | 'events' | 'format'>,
): Promise<{ webhook: Webhook; secret: string }> {
  assertCallable(input.url);
  await assertRoomForChild(tx, companyId ?? OPERATOR, 'webhook', MAX_WEBHOOKS);
  const id = newId('whk', tx.now);
  const secret = `whsec_${randomSecret('base64')}`;
  const sealedSecret = (await keyring()).seal(id, secret);
  const webhook = { ...input, ...fresh(id, tx.now), companyId, enabled: true, sealedSecret };
  return { webhook: tx.put(webhooks, webhook), secret };
}

export function changeWebhook(
  tx: Transaction,
  webhook: Webhook,
  changes: Changes<Webhook>,
): Webhook {
  if (changes.url !== undefined) assertCallable(changes.url);
  return tx.put(webhooks, patch(webhook, changes));
}

export function deleteWebhook(tx: Transaction, webhook: Webhook): void {
  tx.delete(webhooks, webhook);
}
