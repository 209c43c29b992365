import { isDeepStrictEqual } from 'node:util';
import { money } from '../../adapters/env.ts';
import { charges } from '../../adapters/items/charges.ts';
import { events } from '../../adapters/items/events.ts';
import { lockers } from '../../adapters/items/lockers.ts';
import { reservations } from '../../adapters/items/reservations.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { hold } from '../../domain/network/calendar.ts';
import { holdingOf } from '../../domain/reservations/holding.ts';
import { nextDue } from '../../domain/reservations/parcel.ts';
import type { Change, Fact, Reservation } from '../../domain/reservations/reservation.ts';
import { reschedule } from '../../domain/reservations/timer.ts';
import { toIso } from '../../domain/time.ts';

async function followWithLockers(
  tx: Transaction,
  before: Reservation | undefined,
  after: Reservation,
): Promise<void> {
  const lockerIds = new Set([...(before?.slots ?? []), ...after.slots].map((slot) => slot.id));
  const affected = [...lockerIds].filter(
    (id) => !isDeepStrictEqual(holdingOf(before, id), holdingOf(after, id)),
  );
  for (const locker of await Promise.all(affected.map((id) => tx.get(lockers, id)))) {
    if (locker) tx.put(lockers, hold(locker, after.id, holdingOf(after, locker.id)));
  }
}

function post(tx: Transaction, reservation: Reservation, amount: number): object {
  const { id: reservationId, companyId, siteId, accountId, reference } = reservation;
  const type = amount > 0 ? 'storage' : 'reversal';
  const line = { type, amount, companyId, siteId, accountId, reservationId, reference } as const;
  return { chargeId: tx.create(charges, 'chg', line).id, amount: money(amount) };
}

function announce(tx: Transaction, reservation: Reservation, fact: Fact, sequence: number): void {
  const { id, companyId, siteId, accountId, reference = null, slots } = reservation;
  const lockerIds = slots.map((slot) => slot.id);
  const charge = fact.amount === undefined ? undefined : post(tx, reservation, fact.amount);
  const about = { reservationId: id, reference, status: fact.status, siteId, accountId, lockerIds };
  tx.create(events, 'evt', {
    type: fact.type,
    timestamp: toIso(fact.at),
    sequence,
    data: { ...about, ...charge, ...fact.data },
    subjectId: id,
    companyId,
    siteId,
    // A charge happens to the reservation, not to its lockers.
    lockerIds: charge ? [] : lockerIds,
  });
}

/**
 * Stages a change with all that follows from it: the lockers' calendars, the ledger, the events and
 * the timer. Every change to a reservation goes through here.
 */
export async function record(
  tx: Transaction,
  { reservation, facts }: Change,
  { restartTimer = false } = {},
): Promise<Reservation> {
  const before = tx.peek(reservations, reservation.id);
  const restart = restartTimer || reservation.status !== before?.status;
  const after = {
    ...reservation,
    timer: reschedule(reservation.timer, nextDue(reservation), tx.now, restart),
    sequence: reservation.sequence + facts.length,
  };
  if (isDeepStrictEqual(before, after)) return after;
  await followWithLockers(tx, before, after);
  for (const [index, fact] of facts.entries()) {
    announce(tx, after, fact, reservation.sequence + index + 1);
  }
  return tx.put(reservations, after);
}
