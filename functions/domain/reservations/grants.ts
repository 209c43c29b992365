import { contains, DAY, HOUR } from '../time.ts';
import type { CodeName } from './codes.ts';
import { holdingOf } from './holding.ts';
import { nextFeeOrExpiry } from './passage.ts';
import { awaitsPayment } from './payment.ts';
import type { Terms } from './policy.ts';
import type { Reservation, Slot } from './reservation.ts';

/** A right that a tower may honour by itself. */
export interface Grant {
  /** For `access`, also the badges of the holder and the guests. */
  code: CodeName;
  purpose: 'dropoff' | 'pickup' | 'access';
  from?: number;
  until?: number;
  unpaid?: true;
}

/** What a tower is told of one reservation at one door. */
export interface Use<G = Grant> {
  reservationId: string;
  state: Slot['state'];
  keepMs?: number;
  keeps?: true;
  grants: G[];
}

export interface Circumstances {
  /** Whether anything new may go into the locker. */
  inService: boolean;
  /** That of the reservation's account. */
  balance?: number;
}

/**
 * How long after a drop-off that only the tower knows of a pickup is surely still allowed. A tower
 * has no calendar, so this assumes a drop-off just before midnight and a day that loses an hour.
 */
function surelyKeptMs({ clock, freeDays, maxDays, maxHours, payBeforePickup }: Terms): number {
  const until = (day: number): number =>
    clock === 'elapsed' ? day * DAY : Math.max(0, (day - 1) * DAY - HOUR);
  const expiry = maxHours === undefined ? until(maxDays + 1) : maxHours * HOUR;
  return payBeforePickup ? Math.min(expiry, until(freeDays + 1)) : expiry;
}

/**
 * Unless the site holds lockers, one in use is not reported as filled: the tower must let the next
 * person in when its time is over, with no word from the cloud.
 */
function personalUse(reservation: Reservation, lockerId: string, inService: boolean): Use {
  const { id: reservationId, terms, from } = reservation;
  const until = reservation.until ?? undefined;
  const { span, inside } = holdingOf(reservation, lockerId);
  const access: Grant[] =
    span && (inService || inside) ? [{ code: 'access', purpose: 'access', from, until }] : [];
  if (!terms.holdAtEnd || until === undefined)
    return { reservationId, state: 'waiting', grants: access };
  const grants: Grant[] = [...access, { code: 'access', purpose: 'pickup', from: until }];
  return { reservationId, state: inside ? 'filled' : 'waiting', keeps: true, grants };
}

export function useOf(
  reservation: Reservation,
  lockerId: string,
  { inService, balance }: Circumstances,
): Use {
  if (reservation.kind === 'personal') return personalUse(reservation, lockerId, inService);
  const { id: reservationId, status, direction, terms, stay, from } = reservation;
  const until = reservation.until ?? undefined;
  const { span, inside } = holdingOf(reservation, lockerId);
  const use: Use = { reservationId, state: inside ? 'filled' : 'waiting', grants: [] };
  if (!span) return use;

  const pickup: Grant = {
    code: direction === 'return' ? 'collect' : 'pickup',
    purpose: 'pickup',
    // When fees come first, the right lapses with the next one, which a tower cannot work out.
    until:
      (stay && terms.payBeforePickup ? nextFeeOrExpiry(reservation, stay) : span.until) ??
      undefined,
    unpaid: awaitsPayment(reservation, balance) || undefined,
  };
  if (inside) return { ...use, grants: status === 'stored' ? [pickup] : [] };
  const dropoff: Grant[] = inService ? [{ code: 'dropoff', purpose: 'dropoff', from, until }] : [];
  return { ...use, keepMs: surelyKeptMs(terms), grants: [...dropoff, pickup] };
}

/**
 * If the change takes a locker from a reservation whose code would let it into that locker while
 * empty: the moment at which a tower that has not heard would stop honouring the code.
 */
export function withdrawnUntil(
  before: Reservation | undefined,
  after: Reservation,
  lockerId: string,
  now: number,
): number | null | undefined {
  const [had, has] = [holdingOf(before, lockerId), holdingOf(after, lockerId)];
  const isCut =
    had.span &&
    (!has.span || !contains(has.span, { ...had.span, from: Math.max(had.span.from, now) }));
  if (before?.kind === 'personal') {
    if (had.inside && !has.inside && before.terms.holdAtEnd) return null;
    return isCut && after.status !== 'expired' ? before.until : undefined;
  }
  return isCut && !had.inside && !has.inside ? before?.until : undefined;
}
