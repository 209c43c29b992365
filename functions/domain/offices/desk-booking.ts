import type { Entity } from '../entity.ts';

/** In the order in which they win a tie. */
export const DESK_EVENT_TYPES = ['booked', 'changed', 'cancelled', 'ended'] as const;

export interface DeskEvent {
  type: (typeof DESK_EVENT_TYPES)[number];
  bookingId: string;
  userId: string;
  siteId: string;
  zone?: string;
  from?: number;
  until?: number;
  occurredAt: number;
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

export function wantsLocker({ type }: DeskEvent): boolean {
  return type === 'booked' || type === 'changed';
}

/** Positive if the event is newer than what is known, and zero if it is a repeat. */
export function newness(event: DeskEvent, known: DeskEvent | undefined): number {
  if (!known) return 1;
  const rank = ({ type }: DeskEvent): number => DESK_EVENT_TYPES.indexOf(type);
  const latest = merged(event, known);
  const isRepeat = (['userId', 'siteId', 'zone', 'from', 'until'] as const).every(
    (field) => latest[field] === known[field],
  );
  return event.occurredAt - known.occurredAt || rank(event) - rank(known) || (isRepeat ? 0 : 1);
}

/** A change may name only what has changed. */
export function merged(event: DeskEvent, known: DeskEvent | undefined): DeskEvent {
  return event.type === 'changed' && known && wantsLocker(known) ? { ...known, ...event } : event;
}
