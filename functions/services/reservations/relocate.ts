import { lockers, poolsAt } from '../../adapters/items/lockers.ts';
import { sites } from '../../adapters/items/sites.ts';
import { loadSizes } from '../../adapters/items/sizes.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { isReadyFor } from '../../domain/network/calendar.ts';
import type { Locker } from '../../domain/network/locker.ts';
import { isOpenTo, rankPools, sizesFor } from '../../domain/network/pools.ts';
import { spanToClaim } from '../../domain/reservations/holding.ts';
import { move } from '../../domain/reservations/moves.ts';
import type { Refusal } from '../../domain/reservations/refusal.ts';
import { type Change, type Slot, slotIn } from '../../domain/reservations/reservation.ts';
import { allocate } from './allocate.ts';

/** Moves the slots to other lockers that suit their items: all of them, or nothing is returned. */
async function relocate(
  tx: Transaction,
  change: Change,
  leaving: Slot[],
  accepts: (locker: Locker) => boolean = () => true,
): Promise<Change | undefined> {
  const { reservation } = change;
  const { siteId, companyId, slots, items } = reservation;
  const [site, sizes, pools] = await Promise.all([
    tx.get(sites, siteId),
    loadSizes(tx),
    poolsAt(tx, siteId),
  ]);
  if (site?.status !== 'active') return undefined;
  const open = pools.filter((pool) => isOpenTo(pool, companyId, reservation));
  const choices = leaving.map((slot) => {
    const item = items[slots.findIndex(({ id }) => id === slot.id)];
    const known = item?.dimensions || sizes.some(({ id }) => id === item?.size);
    return rankPools(open, sizesFor(item && known ? item : slot, sizes), reservation);
  });
  const span = spanToClaim(reservation, Math.max(reservation.from, tx.now));
  const isNew = (locker: Locker): boolean => !slots.some(({ id }) => id === locker.id);
  const chosen = await allocate(tx, {
    siteId,
    span,
    choices,
    accepts: (locker) => isNew(locker) && accepts(locker),
  });
  return chosen?.reduce(
    (moved, locker, n) => move(moved, `${leaving[n]?.id}`, slotIn(locker, span.from), tx.now),
    change,
  );
}

/** Someone may be standing at the planned tower, so another locker there is best. */
export async function relocateNearby(
  tx: Transaction,
  change: Change,
  leaving: Slot[],
): Promise<Change | undefined> {
  const nearby = (locker: Locker): boolean => leaving.some((s) => s.towerId === locker.towerId);
  return (await relocate(tx, change, leaving, nearby)) ?? relocate(tx, change, leaving);
}

/** What is inside outranks the calendar: a planned locker that is not ready is given up. */
export async function makeReady(
  tx: Transaction,
  change: Change,
  slots: Slot[],
): Promise<Change | Refusal> {
  const { id, siteId } = change.reservation;
  const [site, ...planned] = await Promise.all([
    tx.require(sites, siteId),
    ...slots.map((slot) => tx.get(lockers, slot.id)),
  ]);
  if (site.status !== 'active') return 'SITE_UNAVAILABLE';
  for (const slot of slots) tx.pin(lockers, slot.id);
  const unready = slots.filter((_, n) => !planned[n] || !isReadyFor(planned[n], id));
  if (unready.length === 0) return change;
  return (await relocateNearby(tx, change, unready)) ?? 'NO_CAPACITY';
}
