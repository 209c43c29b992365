import { sites, towers, towersAt } from '../../adapters/items/sites.ts';
import { list, type Page, type PageRequest } from '../../adapters/table/list.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { assertManagesSite, type Caller, seesSite } from '../../domain/access.ts';
import { type Changes, patch } from '../../domain/entity.ts';
import { MAX_TOWERS_PER_SITE, type Site, type Tower } from '../../domain/network/site.ts';
import { found } from '../../domain/problem.ts';
import { assertChildless, assertRoomForChild } from './children.ts';

export async function findTower(tx: Transaction, caller: Caller, id: string): Promise<Tower> {
  return found('tower', await tx.get(towers, id), ({ siteId, companyId }) =>
    seesSite(caller, { id: siteId, companyId }),
  );
}

export function listTowers(site: Site, page: PageRequest): Promise<Page<Tower>> {
  return list(towersAt(site.id), page);
}

export async function createTower(
  tx: Transaction,
  caller: Caller,
  site: Site,
  { name }: Pick<Tower, 'name'>,
): Promise<Tower> {
  assertManagesSite(caller, site);
  await assertRoomForChild(tx, site.id, 'tower', MAX_TOWERS_PER_SITE);
  tx.pin(sites, site.id);
  return tx.create(towers, 'tow', { name, siteId: site.id, companyId: site.companyId });
}

export function changeTower(
  tx: Transaction,
  caller: Caller,
  tower: Tower,
  changes: Changes<Tower>,
): Tower {
  assertManagesSite(caller, tower);
  return tx.put(towers, patch(tower, changes));
}

export async function deleteTower(tx: Transaction, caller: Caller, tower: Tower): Promise<void> {
  assertManagesSite(caller, tower);
  await assertChildless(tx, tower.id);
  tx.delete(towers, tower);
}
