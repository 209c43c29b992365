/** Makes a person's locker follow the latest that is known of a desk booking. */
import { derivedId } from '../../adapters/ids.ts';
import { agendas, deskBookings } from '../../adapters/items/offices.ts';
import { reservations } from '../../adapters/items/reservations.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, requireCompany, seesReservation } from '../../domain/access.ts';
import { clashIn } from '../../domain/offices/agenda.ts';
import { type DeskBooking, type DeskEvent, isCurrent } from '../../domain/offices/desk-booking.ts';
import { endNow } from '../../domain/offices/personal.ts';
import { unlessRefused } from '../../domain/problem.ts';
import { personalRequest } from '../../domain/reservations/booking.ts';
import { asOf } from '../../domain/reservations/passage.ts';
import type { Reservation } from '../../domain/reservations/reservation.ts';
import { dueWindow } from '../../domain/reservations/window.ts';
import { contains, endOf, type Span } from '../../domain/time.ts';
import { book } from '../booking/book.ts';
import { changeReservation } from '../booking/change.ts';
import { record } from '../reservations/record.ts';
import { answerOnceConfirmed } from '../towers/confirmation.ts';
import { findPerson } from './personal.ts';

const MAX_RIDERS = 10;

export const DESK_OUTCOMES = [
  'assigned',
  'changed',
  'kept',
  'released',
  'held',
  'ignored',
] as const;

export interface DeskResult {
  outcome: (typeof DESK_OUTCOMES)[number];
  reservation?: Reservation;
}

export function deskId(companyId: string, bookingId: string): string {
  return derivedId('dsk', companyId, bookingId);
}

/** Someone may already be using the locker, and then only its end can follow. */
function follow(
  tx: Transaction,
  caller: Caller,
  own: Reservation,
  event: DeskEvent,
): Promise<Reservation> {
  const { bookingId: reference, siteId, zone = null, from, until } = event;
  const changes = own.status === 'reserved' ? { siteId, zone, from, until } : { until };
  return changeReservation(tx, caller, own, { ...changes, reference });
}

async function finish(tx: Transaction, own: Reservation): Promise<DeskResult> {
  const reservation = await record(tx, endNow(asOf(own, tx.now), tx.now, 'desk booking ended'));
  answerOnceConfirmed(tx, own);
  return { outcome: reservation.status === 'expired' ? 'held' : 'released', reservation };
}

/** The locker that the person has already serves this booking too, for longer if need be and if it can. */
async function ride(
  tx: Transaction,
  caller: Caller,
  event: DeskEvent,
  span: Span,
  kept: Reservation,
): Promise<DeskResult> {
  const host = await tx.get(deskBookings, kept.reference && deskId(kept.companyId, kept.reference));
  const riders = [...new Set([...(host?.riders ?? []), event.bookingId])].slice(-MAX_RIDERS);
  if (host) tx.put(deskBookings, { ...host, riders });
  const isWithinReach = kept.siteId === event.siteId && seesReservation(caller, kept);
  const ahead = { ...span, from: Math.max(span.from, tx.now) };
  if (!isWithinReach || contains(kept, ahead)) return { outcome: 'kept', reservation: kept };
  const widened = {
    from: kept.status === 'reserved' ? Math.min(kept.from, ahead.from) : undefined,
    until: endOf(span) > endOf(kept) ? span.until : kept.until,
  };
  return {
    outcome: 'kept',
    reservation: (await unlessRefused(changeReservation(tx, caller, kept, widened))) ?? kept,
  };
}

async function giveLocker(
  tx: Transaction,
  caller: Caller,
  event: DeskEvent,
  had?: Reservation,
): Promise<DeskResult> {
  const account = await findPerson(tx, requireCompany(caller), { externalId: event.userId });
  const span = dueWindow('personal', { from: event.from ?? had?.from, until: event.until }, tx.now);
  const clash = clashIn(await tx.get(agendas, account.id), span, tx.now, had?.id);
  if (had?.accountId === account.id) {
    const staysInUse =
      had.usedAt !== undefined &&
      had.siteId === event.siteId &&
      (span.from <= Math.max(tx.now, had.from) || span.from < endOf(had));
    // Things are inside, so the locker is kept right up to the person's next one.
    const fitted = clash && staysInUse ? { ...event, until: clash.from } : event;
    if (staysInUse || (had.status === 'reserved' && !clash)) {
      return { outcome: 'changed', reservation: await follow(tx, caller, had, fitted) };
    }
  }
  if (had) await finish(tx, had);
  if (clash)
    return ride(tx, caller, event, span, await tx.require(reservations, clash.reservationId));
  const { bookingId: reference, siteId, zone } = event;
  const held = tx.peek(reservations, `${had?.id}`);
  // A locker that is being held lives on, but the booking's id now means the new one.
  if (held?.status === 'expired') tx.put(reservations, { ...held, sharesReference: true });
  const request = personalRequest({ ...span, siteId, zone, reference, accountId: account.id });
  return { outcome: 'assigned', reservation: await book(tx, caller, request) };
}

/** The person's other bookings that still rely on this one's locker. */
async function ridersOf(
  tx: Transaction,
  { companyId, riders = [] }: DeskBooking,
  own: Reservation,
): Promise<DeskBooking[]> {
  const all = await Promise.all(riders.map((id) => tx.get(deskBookings, deskId(companyId, id))));
  return all.filter(
    (rider): rider is DeskBooking =>
      rider?.reservationId === own.id && isCurrent(rider.latest, tx.now),
  );
}

/** A rider that can be given nothing now is tried again when its event is sent again. */
async function reseat(tx: Transaction, caller: Caller, riders: DeskBooking[]): Promise<void> {
  for (const { id, latest } of riders) {
    const given = await unlessRefused(giveLocker(tx, caller, latest));
    const seat = { reservationId: given?.reservation?.id, applied: !!given };
    tx.put(deskBookings, { ...(await tx.require(deskBookings, id)), ...seat });
  }
}

/** Makes the locker a rider's own, if one can have it. A locker in use cannot go to another site. */
async function handOn(
  tx: Transaction,
  caller: Caller,
  own: Reservation,
  riders: DeskBooking[],
): Promise<Reservation | undefined> {
  const heir = riders.find(
    ({ latest }) => own.status === 'reserved' || latest.siteId === own.siteId,
  );
  const inherited = heir && (await unlessRefused(follow(tx, caller, own, heir.latest)));
  if (!inherited) return undefined;
  await reseat(
    tx,
    caller,
    riders.filter((rider) => rider !== heir),
  );
  return tx.require(reservations, own.id);
}

/** `own` is the locker that the booking has, as opposed to one that it only relies on. */
export async function serveBooking(
  tx: Transaction,
  caller: Caller,
  event: DeskEvent,
  had?: { booking: DeskBooking; own: Reservation },
): Promise<DeskResult> {
  const isWanted = isCurrent(event, tx.now);
  if (!had) return isWanted ? giveLocker(tx, caller, event) : { outcome: 'ignored' };
  const { booking, own } = had;
  const riders = await ridersOf(tx, booking, own);
  const inherited = await handOn(tx, caller, own, riders);
  if (inherited) {
    return isWanted ? giveLocker(tx, caller, event) : { outcome: 'kept', reservation: inherited };
  }
  const result = await (isWanted ? giveLocker(tx, caller, event, own) : finish(tx, own));
  await reseat(tx, caller, riders);
  return result;
}
