import type { Entity } from './entity.ts';
import { matchesFilter, type PublicEvent } from './event.ts';
import { DAY, SECOND } from './time.ts';

export const MAX_WEBHOOKS = 20;
export const DELIVERY_KEPT_MS = 14 * DAY;
const MAX_RETRIES = 50;

export interface Webhook extends Entity {
  /** Absent on an admin's webhook, which hears of the whole network. */
  companyId?: string;
  url: string;
  events?: string[];
  format: 'standard';
  enabled: boolean;
  sealedSecret: string;
}

/** One event on its way to one webhook. */
export interface Delivery extends Entity {
  webhookId: string;
  event: PublicEvent;
  status: 'pending' | 'delivered' | 'failed';
  attempts: number;
  nextAttemptAt?: number;
  /** Whether the queue holds a message for the next attempt. If not, the sweep sends one. */
  queued: boolean;
}

export function wants(webhook: Pick<Webhook, 'enabled' | 'events'>, type: string): boolean {
  return webhook.enabled && (webhook.events?.some((each) => matchesFilter(each, type)) ?? true);
}

/**
 * The pause after a number of failed attempts, or nothing when it is time to give up. Eleven
 * doublings from 5 s take 2.8 h and 39 pauses of 6,400 s take 69.3 h: three days in all.
 * `jitter`, from 0 to 1, spreads each pause by a tenth either way.
 */
export function retryPause(attempts: number, jitter: number): number | undefined {
  if (attempts > MAX_RETRIES) return undefined;
  const seconds = Math.min(5 * 2 ** (attempts - 1), 6400);
  return Math.round(seconds * (0.9 + 0.2 * jitter)) * SECOND;
}
