import { contains, covers, endOf, type Span } from '../time.ts';
import type { Claim, Locker } from './locker.ts';

/**
 * Changing a locker's pool and number at once rewrites 2 × 31 vacancies and 30 reservations, which
 * with guards and tallies just fits the 100 items of a transaction.
 */
export const MAX_CLAIMS = 30;

function gapsBetween(claims: Claim[]): Span[] {
  const starts = [0, ...claims.map((claim) => endOf(claim))];
  return starts
    .map((from, index) => ({ from, until: claims[index]?.from ?? null }))
    .filter((gap) => gap.from < endOf(gap));
}

/** Something that the calendar does not show is in the way, and nobody knows for how long. */
function isObstructed(locker: Locker): boolean {
  return locker.doorOpen || locker.occupant !== undefined;
}

/** The stretches that the locker can be booked for, as seen at `now`. */
export function vacanciesOf(locker: Locker, now: number): Span[] {
  if (locker.maintenance) return [];
  return gapsBetween(locker.claims).filter(
    (gap) => endOf(gap) > now && !(covers(gap, now) && isObstructed(locker)),
  );
}

export function isFreeFor(locker: Locker, span: Span, now: number): boolean {
  return (
    locker.claims.length < MAX_CLAIMS &&
    vacanciesOf(locker, now).some((vacancy) => contains(vacancy, span))
  );
}

/** Whether the reservation's things can go in now without meeting anyone else's. */
export function isReadyFor(locker: Locker, reservationId: string): boolean {
  return (
    !locker.maintenance &&
    (locker.occupant ?? reservationId) === reservationId &&
    locker.claims.some((claim) => claim.reservationId === reservationId)
  );
}

/** What one reservation has of one locker. */
export interface Holding {
  span?: Span;
  inside: boolean;
}

/**
 * Brings a locker into line with what a reservation now has of it. The claim is cut short where
 * another begins, so even a late report of the past cannot make two overlap.
 */
export function hold(locker: Locker, reservationId: string, { span, inside }: Holding): Locker {
  const others = locker.claims.filter((claim) => claim.reservationId !== reservationId);
  const room = span && gapsBetween(others).find((gap) => covers(gap, span.from));
  const own =
    span && room
      ? [{ reservationId, from: span.from, until: contains(room, span) ? span.until : room.until }]
      : [];
  const stranger = locker.occupant === reservationId ? undefined : locker.occupant;
  return {
    ...locker,
    claims: [...others, ...own].sort((a, b) => a.from - b.from),
    occupant: stranger ?? (inside ? reservationId : undefined),
  };
}
