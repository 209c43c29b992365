import { clearCommand } from '../../adapters/iot.ts';
import { doorGuard, lockers } from '../../adapters/items/lockers.ts';
import { openings, reservations } from '../../adapters/items/reservations.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import {
  awaitedTowers,
  type Opening,
  type OpeningDoor,
  progress,
} from '../../domain/reservations/opening.ts';
import { catchUp, empty, fill } from '../../domain/reservations/parcel.ts';
import { type Change, unchanged } from '../../domain/reservations/reservation.ts';
import { record } from '../reservations/record.ts';
import { reclaimGuards } from '../reservations/revive.ts';

export interface DoorEvent {
  type: 'unlocked' | 'opened' | 'closed' | 'failed';
  at: number;
  door: number;
  commandId?: string;
}

/** An unlock is not an opening: a pickup counts when the door opens, a drop-off when it shuts again. */
function outcomeOf(change: Change, opening: Opening, door: OpeningDoor, event: DoorEvent): Change {
  if (opening.purpose === 'dropoff') {
    return event.type === 'closed' ? fill(change, door.lockerId, event.at) : change;
  }
  const outcome = opening.purpose === 'pickup' ? 'collected' : 'removed';
  return empty(change, door.lockerId, outcome, event.at);
}

async function followCommand(tx: Transaction, towerId: string, event: DoorEvent): Promise<void> {
  const opening = await tx.get(openings, event.commandId);
  // A tower speaks for its own doors only, whatever command it quotes.
  const door = opening?.doors.find((d) => d.towerId === towerId && d.door === event.door);
  if (!opening || !door) return;

  const advanced = progress(opening, event.type, (each) => each === door);
  if (door.status === 'requested' && !awaitedTowers(advanced).includes(towerId)) {
    // Before the commit, so that a failure leaves the event unacknowledged and it comes again.
    await clearCommand(towerId, opening.id);
  }
  tx.put(openings, advanced);
  if (event.type !== 'opened' && event.type !== 'closed') return;

  const stored = await tx.require(reservations, opening.reservationId);
  // The tower's clock is believed only as far as is possible.
  const at = Math.min(Math.max(event.at, opening.createdAt), tx.now);
  const change = outcomeOf(unchanged(stored), opening, door, { ...event, at });
  await record(tx, catchUp(await reclaimGuards(tx, stored, change), tx.now));
}

export async function applyDoorEvent(
  tx: Transaction,
  towerId: string,
  event: DoorEvent,
): Promise<void> {
  const [locker] = await Promise.all([
    tx.holder(lockers, doorGuard(towerId, event.door)),
    tx.get(openings, event.commandId),
  ]);
  if (locker && (event.type === 'opened' || event.type === 'closed')) {
    tx.put(lockers, { ...locker, doorOpen: event.type === 'opened' });
  }
  await followCommand(tx, towerId, event);
}
