import { derivedId } from '../../adapters/ids.ts';
import { agendas, deskBookings } from '../../adapters/items/offices.ts';
import { reservations } from '../../adapters/items/reservations.ts';
import { transact } from '../../adapters/table/transact.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, concerns, requireCompany } from '../../domain/access.ts';
import { fresh } from '../../domain/entity.ts';
import { clashIn } from '../../domain/offices/agenda.ts';
import {
  type DeskBooking,
  type DeskEvent,
  merged,
  newness,
  wantsLocker,
} from '../../domain/offices/desk-booking.ts';
import { found, Problem } from '../../domain/problem.ts';
import { personalRequest } from '../../domain/reservations/booking.ts';
import { asOf } from '../../domain/reservations/passage.ts';
import { hasEnded, type Reservation } from '../../domain/reservations/reservation.ts';
import { dueWindow } from '../../domain/reservations/window.ts';
import { book } from '../booking/book.ts';
import { changeReservation } from '../booking/change.ts';
import { stageEvent } from '../events/emit.ts';
import { findSite } from '../network/sites.ts';
import { record } from '../reservations/record.ts';
import { findPerson, releaseLocker } from './personal.ts';

export const DESK_OUTCOMES = ['assigned', 'changed', 'kept', 'released', 'ignored'] as const;

export interface DeskResult {
  outcome: (typeof DESK_OUTCOMES)[number];
  reservation?: Reservation;
}

function deskId(companyId: string, bookingId: string): string {
  return derivedId('dsk', companyId, bookingId);
}

/** The booking's own reservation, as opposed to one that it only relies on, while it lasts. */
async function ownLocker(
  tx: Transaction,
  booking: DeskBooking | undefined,
): Promise<Reservation | undefined> {
  const stored = await tx.get(reservations, booking?.reservationId);
  if (!stored || stored.reference !== booking?.latest.bookingId) return undefined;
  const current = await record(tx, asOf(stored, tx.now));
  return hasEnded(current.status) ? undefined : current;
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

async function give(
  tx: Transaction,
  caller: Caller,
  event: DeskEvent,
  had?: Reservation,
): Promise<DeskResult> {
  const companyId = requireCompany(caller);
  const account = await findPerson(tx, companyId, { externalId: event.userId });
  const span = dueWindow('personal', { from: event.from ?? had?.from, until: event.until }, tx.now);
  const clash = clashIn(await tx.get(agendas, account.id), span, tx.now, had?.id);
  const isUnused = had?.status === 'reserved';
  const canFollow =
    had?.accountId === account.id &&
    (isUnused || (had.siteId === event.siteId && span.from <= Math.max(tx.now, had.from)));
  if (had && canFollow && !clash)
    return { outcome: 'changed', reservation: await follow(tx, caller, had, event) };
  if (had) await releaseLocker(tx, caller, had, 'desk booking changed');

  if (clash) {
    const reservation = await tx.require(reservations, clash.reservationId);
    const host = await tx.get(
      deskBookings,
      reservation.reference && deskId(companyId, reservation.reference),
    );
    if (host)
      tx.put(deskBookings, {
        ...host,
        riders: [...new Set([...(host.riders ?? []), event.bookingId])].slice(-10),
      });
    return { outcome: 'kept', reservation };
  }
  const { bookingId: reference, siteId, zone } = event;
  const request = personalRequest({ ...span, siteId, zone, reference, accountId: account.id });
  return { outcome: 'assigned', reservation: await book(tx, caller, request) };
}

function isCurrent(event: DeskEvent, now: number): boolean {
  return wantsLocker(event) && (event.until ?? Number.POSITIVE_INFINITY) > now;
}

/** Releases the locker, unless another of the person's bookings was relying on it. */
async function end(
  tx: Transaction,
  caller: Caller,
  booking: DeskBooking,
  own: Reservation,
): Promise<DeskResult> {
  const ids = (booking.riders ?? []).map((bookingId) => deskId(booking.companyId, bookingId));
  const riders = (await Promise.all(ids.map((id) => tx.get(deskBookings, id)))).filter(
    (rider): rider is DeskBooking =>
      rider?.reservationId === own.id && isCurrent(rider.latest, tx.now),
  );
  const [heir, ...others] = riders;
  const refused = (error: unknown): undefined => {
    if (!(error instanceof Problem) || error.code === 'BUSY') throw error;
    return undefined;
  };
  const inherited = heir && (await follow(tx, caller, own, heir.latest).catch(refused));
  if (!heir || !inherited) {
    return {
      outcome: 'released',
      reservation: await releaseLocker(tx, caller, own, 'desk booking ended'),
    };
  }
  tx.put(deskBookings, { ...heir, riders: others.map(({ latest }) => latest.bookingId) });
  return { outcome: 'kept', reservation: inherited };
}

/** Keeps the event's place in the order though it was refused, and says so once. */
async function noteUnfulfilled(
  tx: Transaction,
  companyId: string,
  event: DeskEvent,
  { code }: Problem,
): Promise<void> {
  const id = deskId(companyId, event.bookingId);
  const known = await tx.get(deskBookings, id);
  if (newness(event, known?.latest) <= 0) return;
  const { version } = tx.put(deskBookings, {
    ...(known ?? fresh(id, tx.now)),
    companyId,
    latest: event,
    applied: false,
  });
  const { bookingId, siteId, zone } = event;
  const data = { bookingId, siteId, zone, code };
  stageEvent(tx, `${id}.${version}.${tx.now}`, 1, {
    type: 'desk_booking.unfulfilled',
    companyId,
    siteId,
    data,
  });
}

/** Events may come twice and in any order: only the newest for a booking has any effect. */
export async function applyDeskEvent(
  tx: Transaction,
  caller: Caller,
  reported: DeskEvent,
): Promise<DeskResult> {
  const companyId = requireCompany(caller);
  const id = deskId(companyId, reported.bookingId);
  const [known] = await Promise.all([
    tx.get(deskBookings, id),
    findSite(tx, caller, reported.siteId),
  ]);
  if (known && !concerns(caller, { companyId, siteId: known.latest.siteId }))
    found('booking', undefined);
  const order = newness(reported, known?.latest);
  if (order < 0 || (order === 0 && known?.applied)) {
    return { outcome: 'ignored', reservation: await tx.get(reservations, known?.reservationId) };
  }
  const event = merged(reported, known?.latest);
  tx.whenRefused(async (problem) => {
    if (problem.code !== 'NO_CAPACITY' && problem.code !== 'SITE_UNAVAILABLE') return;
    await transact((after) => noteUnfulfilled(after, companyId, event, problem));
  });

  const own = await ownLocker(tx, known);
  let result: DeskResult = { outcome: 'ignored' };
  if (isCurrent(event, tx.now)) result = await give(tx, caller, event, own);
  else if (known && own) result = await end(tx, caller, known, own);
  const serving = result.reservation ?? (await tx.get(reservations, known?.reservationId));
  const isServed = isCurrent(event, tx.now) || serving?.reference === event.bookingId;
  const booking = { ...(known ?? fresh(id, tx.now)), companyId, latest: event, applied: true };
  tx.put(deskBookings, { ...booking, reservationId: isServed ? serving?.id : undefined });
  return result;
}

export async function lockerOfDeskBooking(
  tx: Transaction,
  caller: Caller,
  bookingId: string,
): Promise<Reservation> {
  const booking = await tx.get(deskBookings, deskId(requireCompany(caller), bookingId));
  const reservation = await tx.get(reservations, booking?.reservationId);
  return found('locker for that booking', reservation, (each) => concerns(caller, each));
}
