import { codeGuard, referenceGuard, reservations } from '../../adapters/items/reservations.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import {
  amend,
  type Change,
  hasEnded,
  type Reservation,
} from '../../domain/reservations/reservation.ts';
import { newCode } from './codes.ts';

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
  const isTaken = async (guard: string): Promise<boolean> =>
    ((await tx.holder(reservations, guard))?.id ?? id) !== id;

  const codes = Object.entries(before.codes).map(async ([name, code]) => [
    name,
    (await isTaken(codeGuard(siteId, code.digest))) ? await newCode(before) : code,
  ]);
  return amend(change, {
    codes: Object.fromEntries(await Promise.all(codes)),
    sharesReference: !!reference && (await isTaken(referenceGuard(companyId, reference))),
  });
}
