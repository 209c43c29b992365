import type { Transaction } from '../../adapters/table/transaction.ts';
import type { Caller } from '../../domain/access.ts';
import type { Site } from '../../domain/network/site.ts';

export interface NearbySite {
  site: Site;
  distanceMeters: number;
}

export async function sitesAround(
  _tx: Transaction,
  _caller: Caller,
  _site: Site,
): Promise<NearbySite[]> {
  return [];
}
