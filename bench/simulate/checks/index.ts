import type { History } from '../history.ts';
import { noOpeningWithoutRight } from './doors.ts';
import { eventsArrive } from './events.ts';
import { noDoubleClaims, noLeaks } from './lockers.ts';
import { ledgersAddUp, overdueHasExpired } from './policy.ts';
import { exactlyOnce } from './requests.ts';

export const CHECKS = {
  claims: { promise: 'No locker had two claims', breaches: noDoubleClaims },
  leaks: { promise: 'No locker has leaked', breaches: noLeaks },
  doors: { promise: 'No door opened without a right', breaches: noOpeningWithoutRight },
  requests: { promise: 'Each acknowledged request took effect once', breaches: exactlyOnce },
  ledgers: { promise: "Each ledger equals the policy's arithmetic", breaches: ledgersAddUp },
  events: { promise: 'Each event reached its webhook', breaches: eventsArrive },
  expiry: { promise: 'Each overdue parcel has expired', breaches: overdueHasExpired },
};

export type CheckName = keyof typeof CHECKS;
export type Findings = Record<CheckName, string[]>;

export function check(history: History): Findings {
  return Object.fromEntries(
    Object.entries(CHECKS).map(([name, { breaches }]) => [name, [...new Set(breaches(history))]]),
  ) as Findings;
}
