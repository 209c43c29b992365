import type { Entity } from '../entity.ts';

/** In the order in which they win a tie. */
export const DESK_EVENT_TYPES = ['booked', 'changed', 'cancelled', 'ended'] as const;

const DETAILS = ['zone', 'from', 'until'] as const;
type Detail = (typeof DETAILS)[number];

export interface DeskEvent {
  type: (typeof DESK_EVENT_TYPES)[number];
  bookingId: string;
  userId: string;
  siteId: string;
  zone?: string;
  from?: number;
  until?: number;
  occurredAt: number;
  /** For each detail that is carried over from an earlier event, when that one occurred. */
  setAt?: Partial<Record<Detail, number>>;
}

/** The latest that is known of one booking in a company's desk-booking system. */
export interface DeskBooking extends Entity {
  companyId: string;
  latest: DeskEvent;
  /** False while the latest event has been refused, so that sending it again tries again. */
  applied: boolean;
  /** The locker that serves it: its own, or one that the person already had. */
  reservationId?: string;
  /** Other bookings that rely on this one's locker, and take it over if this one ends. */
  riders?: string[];
}

function wantsLocker({ type }: DeskEvent): boolean {
  return type === 'booked' || type === 'changed';
}

export function isCurrent(event: DeskEvent, now: number): boolean {
  return wantsLocker(event) && (event.until ?? Number.POSITIVE_INFINITY) > now;
}

export function isSame(a: DeskEvent, b: DeskEvent): boolean {
  const fields = ['type', 'occurredAt', 'userId', 'siteId', ...DETAILS] as const;
  return fields.every((field) => a[field] === b[field]);
}

function setAt(event: DeskEvent, detail: Detail): number {
  if (event[detail] === undefined) return Number.NEGATIVE_INFINITY;
  return event.setAt?.[detail] ?? event.occurredAt;
}

/**
 * What is known once the event is added, whichever of the two happened first. The later one holds,
 * but a change may name only what has changed.
 */
export function merged(event: DeskEvent, known: DeskEvent | undefined): DeskEvent {
  if (!known) return event;
  const rank = ({ type }: DeskEvent): number => DESK_EVENT_TYPES.indexOf(type);
  const isOlder = (event.occurredAt - known.occurredAt || rank(event) - rank(known)) < 0;
  const [earlier, later] = isOlder ? [event, known] : [known, event];
  if (later.type !== 'changed' || !wantsLocker(earlier)) return later;
  let sum = later;
  for (const detail of DETAILS) {
    const at = setAt(earlier, detail);
    if (at <= setAt(later, detail)) continue;
    sum = { ...sum, [detail]: earlier[detail], setAt: { ...sum.setAt, [detail]: at } };
  }
  return sum;
}
