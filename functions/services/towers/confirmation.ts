import { setTimeout as sleep } from 'node:timers/promises';
import { lockers } from '../../adapters/items/lockers.ts';
import { towers } from '../../adapters/items/sites.ts';
import { transact } from '../../adapters/table/transact.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { isOnline } from '../../domain/network/tower.ts';
import type { Reservation } from '../../domain/reservations/reservation.ts';

const PATIENCE_MS = 3000;
const POLL_MS = 100;

async function isAwaited(tx: Transaction, lockerId: string): Promise<boolean> {
  const locker = await tx.get(lockers, lockerId);
  const tower = locker?.unconfirmed && (await tx.get(towers, locker.towerId));
  return !!tower && isOnline(tower);
}

/**
 * Holds a request's answer until the towers have confirmed dropping the codes that it withdrew,
 * which takes about a second. The caller's next booking can then have those lockers.
 */
export function answerOnceConfirmed(tx: Transaction, { slots }: Reservation): void {
  const waiting = slots.map(({ id }) => id).filter((id) => tx.peek(lockers, id)?.unconfirmed);
  for (const lockerId of waiting) {
    tx.afterCommit(async () => {
      const deadline = performance.now() + PATIENCE_MS;
      while (
        performance.now() < deadline &&
        (await transact((look) => isAwaited(look, lockerId)))
      ) {
        await sleep(POLL_MS);
      }
    });
  }
}
