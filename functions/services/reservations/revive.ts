import { codeGuard, referenceGuard } from '../../adapters/items/reservations.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import {
  amend,
  type Change,
  hasEnded,
  type Reservation,
} from '../../domain/reservations/reservation.ts';
import { isTakenByAnother, newCode } from './codes.ts';

/**
 * A tower's late report can bring an ended reservation back to life, and must not be refused
 * because its reference or a code has been taken since. It then shares the one and renews the other.
 */
export async function reclaimGuards(
  tx: Transaction,
  before: Reservation,
  change: Change,
): Promise<Change> {
  if (!hasEnded(before.status) || hasEnded(change.reservation.status)) return change;
  const { id, companyId, siteId, reference } = before;
  const isTaken = (guard: string): Promise<boolean> => isTakenByAnother(tx, id, guard);

  const codes = Object.entries(before.codes).map(async ([name, code]) => [
    name,
    (await isTaken(codeGuard(siteId, code.digest))) ? await newCode(before) : code,
  ]);
  return amend(change, {
    codes: Object.fromEntries(await Promise.all(codes)),
    sharesReference: !!reference && (await isTaken(referenceGuard(companyId, reference))),
  });
}
