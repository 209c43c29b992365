import { newId } from '../../adapters/ids.ts';
import { accounts } from '../../adapters/items/companies.ts';
import { openings, reservations } from '../../adapters/items/reservations.ts';
import { transact } from '../../adapters/table/transact.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { assertMayOpen, type Caller, concerns, seesReservation } from '../../domain/access.ts';
import { found } from '../../domain/problem.ts';
import {
  type Opening,
  type Purpose,
  purposeNow,
  refusalOf,
  slotsToOpen,
} from '../../domain/reservations/opening.ts';
import { asOf } from '../../domain/reservations/passage.ts';
import { awaitsPayment } from '../../domain/reservations/payment.ts';
import { problemOf, type Refusal } from '../../domain/reservations/refusal.ts';
import {
  amend,
  type Change,
  type Reservation,
  type Slot,
} from '../../domain/reservations/reservation.ts';
import { makeReady } from '../booking/relocate.ts';
import { audit } from '../offices/audit.ts';
import { assertReachable, issueOpening } from '../towers/commands.ts';
import { balanceBehind } from './payments.ts';
import { record } from './record.ts';

export interface OpenRequest
  extends Pick<Opening, 'id' | 'via' | 'clientId' | 'requestId' | 'echo'> {
  purpose: Purpose;
  /** Who is asking, if a badge or a token says so. Otherwise it is taken to be the holder. */
  accountId?: string;
  /** The tower that the request came through. Only its doors open. */
  towerId?: string;
}

async function prepare(
  tx: Transaction,
  current: Change,
  purpose: Purpose,
  slots: Slot[],
): Promise<Change | Refusal> {
  const { reservation } = current;
  if (purpose === 'pickup' && awaitsPayment(reservation, await balanceBehind(tx, reservation))) {
    return 'PAYMENT_REQUIRED';
  }
  // Counted when asked for, or three requests within a command's life could all be granted.
  if (purpose === 'reopen')
    return amend(current, { reopenings: (reservation.reopenings ?? 0) + 1 });
  const putsIn =
    reservation.status === 'reserved' && (purpose === 'dropoff' || purpose === 'access');
  return putsIn ? makeReady(tx, current, slots) : current;
}

async function isDeactivated(
  tx: Transaction,
  reservation: Reservation,
  request: OpenRequest,
): Promise<boolean> {
  if (request.purpose !== 'access') return false;
  const accountId = request.accountId ?? reservation.accountId;
  return accountId !== undefined && !(await tx.get(accounts, accountId))?.active;
}

async function decide(
  tx: Transaction,
  stored: Reservation,
  asked: OpenRequest,
): Promise<Opening | Refusal> {
  const { towerId, accountId: _, ...request } = asked;
  const current = asOf(stored, tx.now);
  const purpose = purposeNow(current.reservation, request.purpose);
  const within = (reservation: Reservation): Slot[] =>
    slotsToOpen(reservation, purpose).filter((slot) => (towerId ?? slot.towerId) === slot.towerId);

  const refusal = refusalOf(current.reservation, request.purpose, tx.now);
  if (refusal) return refusal;
  // Opening a held locker clears it, which is not a guest's to do.
  if (purpose !== request.purpose && (asked.accountId ?? stored.accountId) !== stored.accountId)
    return 'EXPIRED';
  if (await isDeactivated(tx, stored, asked)) return 'INACTIVE';
  if (within(current.reservation).length === 0) return 'WRONG_TOWER';
  const ready = await prepare(tx, current, purpose, within(current.reservation));
  if (typeof ready === 'string') return ready;
  const slots = within(ready.reservation);
  if (towerId === undefined) await assertReachable(tx, slots);
  await record(tx, ready);
  if (slots.length === 0) return 'WRONG_TOWER';

  const { id: reservationId, companyId, siteId } = stored;
  tx.pin(reservations, reservationId);
  return issueOpening(tx, { ...request, purpose, reservationId, companyId, siteId }, slots);
}

/** A parcel's own events already tell of each time that its door was used. */
export function auditAttempt(
  tx: Transaction,
  reservation: Reservation,
  request: Omit<OpenRequest, 'id'>,
  outcome: Opening | string,
): void {
  const { id: reservationId, kind, companyId, siteId, slots } = reservation;
  const { via, purpose, clientId, towerId = slots[0]?.towerId } = request;
  const isHolders = purpose === 'access' || purpose === 'pickup';
  const accountId = request.accountId ?? (isHolders ? reservation.accountId : undefined);
  const attempt = { companyId, siteId, reservationId, accountId, clientId, via, purpose, towerId };
  if (typeof outcome === 'string') {
    audit(tx, { ...attempt, lockerId: slots[0]?.id, result: 'refused', refusal: outcome });
  } else if (kind === 'personal') {
    for (const { lockerId } of outcome.doors)
      audit(tx, { ...attempt, lockerId, result: 'granted', openingId: outcome.id });
  }
}

export async function requestOpening(
  tx: Transaction,
  stored: Reservation,
  request: OpenRequest,
): Promise<Opening | Refusal> {
  let refusal: Refusal | undefined;
  // A caller that turns the refusal into an error discards what is staged here.
  tx.whenRefused(({ code }) =>
    transact(async (after) => auditAttempt(after, stored, request, refusal ?? code)),
  );
  const outcome = await decide(tx, stored, request);
  if (typeof outcome === 'string') refusal = outcome;
  auditAttempt(tx, stored, request, outcome);
  return outcome;
}

export async function openByApi(
  tx: Transaction,
  caller: Caller,
  reservation: Reservation,
  purpose: Purpose,
): Promise<Opening> {
  assertMayOpen(caller, reservation, purpose);
  const { clientId, accountId } = caller;
  const request = { id: newId('opn', tx.now), purpose, via: 'api', clientId, accountId } as const;
  const outcome = await requestOpening(tx, reservation, request);
  if (typeof outcome !== 'string') return outcome;
  throw problemOf(outcome, asOf(reservation, tx.now).reservation.status);
}

export async function findOpening(tx: Transaction, caller: Caller, id: string): Promise<Opening> {
  const opening = await tx.get(openings, id);
  const reservation = await tx.get(reservations, opening?.reservationId);
  return found('opening', opening, (each) =>
    reservation ? seesReservation(caller, reservation) : concerns(caller, each),
  );
}
