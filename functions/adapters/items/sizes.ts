import { type Entity, fresh } from '../../domain/entity.ts';
import { DEFAULT_SIZES, type Size } from '../../domain/network/size.ts';
import type { Kind } from '../table/kind.ts';
import type { Transaction } from '../table/transaction.ts';

/** All sizes are one item, since every booking needs all of them. */
const catalogue: Kind<Entity & { sizes: Size[] }> = { name: 'catalogue' };
const ID = 'sizes';

/** Counts lockers by size. */
export const SIZES_TALLY = 'sizes';

export async function loadSizes(tx: Transaction): Promise<Size[]> {
  return (await tx.get(catalogue, ID))?.sizes ?? DEFAULT_SIZES;
}

export function saveSizes(tx: Transaction, sizes: Size[]): void {
  tx.put(catalogue, { ...(tx.peek(catalogue, ID) ?? fresh(ID, tx.now)), sizes });
}

export function pinSizes(tx: Transaction): void {
  tx.pin(catalogue, ID);
}
