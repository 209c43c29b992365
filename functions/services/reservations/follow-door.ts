import { lockers } from '../../adapters/items/lockers.ts';
import { reservations } from '../../adapters/items/reservations.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { moveBack } from '../../domain/reservations/moves.ts';
import type { Opening, OpeningStatus } from '../../domain/reservations/opening.ts';
import { empty, fill } from '../../domain/reservations/parcel.ts';
import { type Change, type Reservation, unchanged } from '../../domain/reservations/reservation.ts';
import { emitLocker } from '../events/emit.ts';
import { record } from './record.ts';
import { relocateNearby } from './relocate.ts';
import { reclaimGuards } from './revive.ts';

async function droppedOff(
  tx: Transaction,
  stored: Reservation,
  lockerId: string,
  at: number,
): Promise<Change> {
  const locker = await tx.get(lockers, lockerId);
  const here = locker && moveBack(unchanged(stored), locker, at);
  if (here) return reclaimGuards(tx, stored, fill(here, lockerId, at));
  if (locker) {
    // The item is already in another locker, so nobody knows what went into this one.
    const data = { reservationId: stored.id };
    emitLocker(
      tx,
      { ...locker, maintenance: true },
      { type: 'locker.unexpected_contents', at, data },
    );
  }
  return unchanged(stored);
}

/** A drop-off whose door would not open is offered another locker, which the same code opens. */
async function turnedAway(tx: Transaction, stored: Reservation, lockerId: string): Promise<Change> {
  const leaving = stored.slots.filter(({ id, state }) => id === lockerId && state === 'waiting');
  const movable = stored.status === 'reserved' && leaving.length > 0;
  return (movable && (await relocateNearby(tx, unchanged(stored), leaving))) || unchanged(stored);
}

function outcomeOf(
  tx: Transaction,
  stored: Reservation,
  { purpose }: Opening,
  lockerId: string,
  status: OpeningStatus,
  at: number,
): Promise<Change> | Change {
  if (purpose === 'dropoff' && status === 'closed') return droppedOff(tx, stored, lockerId, at);
  if (purpose === 'dropoff' && status === 'failed') return turnedAway(tx, stored, lockerId);
  if (purpose === 'dropoff' || status === 'failed') return unchanged(stored);
  return empty(unchanged(stored), lockerId, purpose === 'pickup' ? 'collected' : 'removed', at);
}

/**
 * An unlock is not an opening: a pickup counts when the door opens, and a drop-off when it has shut
 * again. Time since `at` is left to the timer, as the tower's next report may be the pickup.
 */
export async function followDoor(
  tx: Transaction,
  opening: Opening,
  lockerId: string,
  status: OpeningStatus,
  at: number,
): Promise<void> {
  if (opening.reservationId === undefined || status === 'unlocked') return;
  const stored = await tx.require(reservations, opening.reservationId);
  await record(tx, await outcomeOf(tx, stored, opening, lockerId, status, at));
}
