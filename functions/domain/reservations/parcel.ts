import { Problem } from '../problem.ts';
import type { Line } from './charge.ts';
import { feeAt, feeMoments, stayFrom } from './policy.ts';
import {
  amend,
  type Change,
  enter,
  hasEnded,
  type Reservation,
  type Slot,
  unchanged,
} from './reservation.ts';

function anySlot({ slots }: Reservation, state: Slot['state']): boolean {
  return slots.some((slot) => slot.state === state);
}

function moveSlot(change: Change, lockerId: string, state: Slot['state']): Change {
  const slots = change.reservation.slots.map((slot) =>
    slot.id === lockerId ? { ...slot, state } : slot,
  );
  return amend(change, { slots });
}

function stateOf({ slots }: Reservation, lockerId: string): Slot['state'] | undefined {
  return slots.find((slot) => slot.id === lockerId)?.state;
}

/** Charges, or gives back, the difference between what the ledger has and what is due at `at`. */
function settleFee(change: Change, at: number): Change {
  const { terms, stay, fee } = change.reservation;
  const due = stay ? feeAt(terms, stay, at) : 0;
  if (due === fee) return change;
  const amount = due - fee;
  const lines: Line[] = [{ type: amount > 0 ? 'storage' : 'reversal', amount }];
  return amend(change, { fee: due }, { type: 'reservation.charged', at, amount, lines });
}

function store(change: Change, at: number): Change {
  return enter(amend(change, { stay: stayFrom(change.reservation.terms, at) }), 'stored', at);
}

/** Applies all that the passing of time alone has done by `now`. Doing it twice changes nothing. */
export function catchUp(change: Change, now: number): Change {
  const { reservation } = change;
  if (reservation.status === 'reserved' && now >= reservation.until) {
    return anySlot(reservation, 'filled')
      ? catchUp(store(change, reservation.until), now)
      : enter(change, 'cancelled', reservation.until, 'not dropped off in time');
  }
  if (reservation.status === 'stored' && reservation.stay) {
    const { expiresAt } = reservation.stay;
    // A clock that runs behind the last writer's must not take a fee back.
    const charged = settleFee(change, Math.min(Math.max(now, reservation.updatedAt), expiresAt));
    return now >= expiresAt ? enter(charged, 'expired', expiresAt) : charged;
  }
  return change;
}

/** The reservation as it stands at `now`, however late its timer is. */
export function asOf(reservation: Reservation, now: number): Change {
  return catchUp(unchanged(reservation), now);
}

/** The next moment at which `catchUp` has something to do. */
export function nextDue(reservation: Reservation): number | undefined {
  const { status, stay, terms, fee } = reservation;
  if (status === 'reserved') return reservation.until;
  if (status !== 'stored' || !stay) return undefined;
  return feeMoments(terms, stay)[fee / terms.dailyFee] ?? stay.expiresAt;
}

export function cancel(change: Change, now: number, reason?: string): Change {
  const { reservation } = change;
  if (reservation.status !== 'reserved') {
    throw new Problem('INVALID_STATE', `A ${reservation.status} reservation cannot be cancelled.`);
  }
  if (anySlot(reservation, 'filled')) {
    throw new Problem('INVALID_STATE', 'Part of the parcel is already in a locker.');
  }
  return enter(change, 'cancelled', now, reason);
}

/** A door opened for drop-off has closed. That outranks a cancellation made in the meantime. */
export function fill(change: Change, lockerId: string, at: number): Change {
  if (stateOf(change.reservation, lockerId) !== 'waiting') return change;
  const filled = moveSlot(change, lockerId, 'filled');
  const { status } = filled.reservation;
  if (status === 'reserved' && anySlot(filled.reservation, 'waiting')) return filled;
  return status === 'reserved' || hasEnded(status) ? store(filled, at) : filled;
}

/** A door has opened for pickup or removal. The fee is what was due at that moment. */
export function empty(
  change: Change,
  lockerId: string,
  outcome: 'collected' | 'removed',
  at: number,
): Change {
  if (stateOf(change.reservation, lockerId) !== 'filled') return change;
  const emptied = moveSlot(
    outcome === 'removed' ? catchUp(change, at) : change,
    lockerId,
    'emptied',
  );
  if (anySlot(emptied.reservation, 'filled')) return emptied;
  return enter(settleFee(emptied, at), outcome, at);
}
