import { isDeepStrictEqual } from 'node:util';
import { deskBookings } from '../../adapters/items/offices.ts';
import { reservations } from '../../adapters/items/reservations.ts';
import { transact } from '../../adapters/table/transact.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, concerns, requireCompany } from '../../domain/access.ts';
import { fresh } from '../../domain/entity.ts';
import {
  type DeskBooking,
  type DeskEvent,
  isCurrent,
  isSame,
  merged,
} from '../../domain/offices/desk-booking.ts';
import { found, type Problem } from '../../domain/problem.ts';
import { asOf } from '../../domain/reservations/passage.ts';
import { hasEnded, type Reservation } from '../../domain/reservations/reservation.ts';
import { stageEvent } from '../events/emit.ts';
import { findSite } from '../network/sites.ts';
import { record } from '../reservations/record.ts';
import { type DeskResult, deskId, serveBooking } from './desk-lockers.ts';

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

/** Keeps the event's place in the order though it was refused, and says so once. */
async function noteUnfulfilled(
  tx: Transaction,
  companyId: string,
  event: DeskEvent,
  { code }: Problem,
): Promise<void> {
  const id = deskId(companyId, event.bookingId);
  const known = await tx.get(deskBookings, id);
  if (known && isSame(merged(event, known.latest), known.latest)) return;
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
  const event = merged(reported, known?.latest);
  if (known?.applied && isSame(event, known.latest)) {
    if (!isDeepStrictEqual(event.setAt, known.latest.setAt))
      tx.put(deskBookings, { ...known, latest: event });
    return { outcome: 'ignored', reservation: await tx.get(reservations, known?.reservationId) };
  }
  tx.whenRefused(async (problem) => {
    if (problem.code !== 'NO_CAPACITY' && problem.code !== 'SITE_UNAVAILABLE') return;
    await transact((after) => noteUnfulfilled(after, companyId, event, problem));
  });

  const own = await ownLocker(tx, known);
  const result = await serveBooking(tx, caller, event, known && own && { booking: known, own });
  const serving = result.reservation ?? (await tx.get(reservations, known?.reservationId));
  const isServed = isCurrent(event, tx.now) || serving?.reference === event.bookingId;
  // Serving it may have changed its riders.
  const booking = { ...(tx.peek(deskBookings, id) ?? fresh(id, tx.now)), companyId, latest: event };
  tx.put(deskBookings, {
    ...booking,
    applied: true,
    reservationId: isServed ? serving?.id : undefined,
  });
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
