import type { Locker } from '../network/locker.ts';
import { amend, type Change, type Reservation, type Slot, slotIn } from './reservation.ts';

const MAX_FORMER_SLOTS = 16;

export function move(change: Change, lockerId: string, to: Slot, at: number): Change {
  const { slots, formerSlots = [] } = change.reservation;
  const item = slots.findIndex((slot) => slot.id === lockerId);
  const moved = {
    slots: slots.with(item, to),
    formerSlots: [...formerSlots, { lockerId, item }].slice(-MAX_FORMER_SLOTS),
    stranded: undefined,
  };
  return amend(change, moved, { type: 'reservation.moved', at, leftLockerIds: [lockerId] });
}

/** Tells the booker, once, that the reservation has nowhere to go. It is tried again at drop-off. */
export function strand(change: Change, at: number): Change {
  if (change.reservation.stranded) return change;
  return amend(change, { stranded: true }, { type: 'reservation.stranded', at });
}

export function hasHad({ slots, formerSlots = [] }: Reservation, lockerId: string): boolean {
  return (
    slots.some(({ id }) => id === lockerId) || formerSlots.some((s) => s.lockerId === lockerId)
  );
}

/**
 * The reservation with this locker among its own, since something of it has gone in there. Nothing
 * if the item that once had the locker has been put elsewhere.
 */
export function moveBack(change: Change, locker: Locker, at: number): Change | undefined {
  const { slots, formerSlots = [], siteId } = change.reservation;
  if (slots.some(({ id }) => id === locker.id)) return change;
  const current = slots[formerSlots.findLast(({ lockerId }) => lockerId === locker.id)?.item ?? -1];
  if (current?.state !== 'waiting' || locker.siteId !== siteId) return undefined;
  return move(change, current.id, slotIn(locker, at), at);
}
