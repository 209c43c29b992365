import pMap from 'p-map';
import { poolsAt } from '../../adapters/items/lockers.ts';
import { allVacancies } from '../../adapters/items/vacancies.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import type { Caller } from '../../domain/access.ts';
import type { Pool } from '../../domain/network/locker.ts';
import { isOpenTo } from '../../domain/network/pools.ts';
import type { Site } from '../../domain/network/site.ts';
import { invalid } from '../../domain/problem.ts';
import type { Span } from '../../domain/time.ts';
import { listSizes } from './sizes.ts';

export interface SizeAvailability {
  size: string;
  total: number;
  available: number;
}

async function countFree(site: Site, pool: Pool, span: Span): Promise<number> {
  let count = 0;
  for await (const lockerIds of allVacancies(site.id, pool, span)) count += lockerIds.length;
  return count;
}

export async function availabilityAt(
  tx: Transaction,
  caller: Caller,
  site: Site,
  asked: { from?: number; until?: number },
): Promise<SizeAvailability[]> {
  const from = Math.max(asked.from ?? tx.now, tx.now);
  const span = { from, until: asked.until ?? from + 1 };
  if (span.until <= from) throw invalid('until', 'must be after from, and in the future');
  const [sizes, pools] = await Promise.all([listSizes(tx), poolsAt(tx, site.id)]);
  const wishes = { allowShared: caller.role === 'seller' };
  const open = pools.filter(
    (p) => caller.role === 'admin' || isOpenTo(p, caller.companyId, wishes),
  );
  const counted = await pMap(
    open,
    async (pool) => ({ ...pool, free: await countFree(site, pool, span) }),
    { concurrency: 16 },
  );
  return sizes
    .filter((size) => pools.some((pool) => pool.size === size.id))
    .map(({ id }) => {
      const ofSize = counted.filter((pool) => pool.size === id);
      const total = ofSize.reduce((sum, pool) => sum + pool.lockers, 0);
      const free = ofSize.reduce((sum, pool) => sum + pool.free, 0);
      return { size: id, total, available: site.status === 'active' ? free : 0 };
    });
}
