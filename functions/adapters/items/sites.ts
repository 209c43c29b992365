import type { Entity } from '../../domain/entity.ts';
import { type Keypad, MISS_COUNTS_FOR_MS } from '../../domain/network/keypad.ts';
import type { Site } from '../../domain/network/site.ts';
import { digestOf } from '../../domain/network/site-search.ts';
import { type Tower, unreachableAt } from '../../domain/network/tower.ts';
import { searchKeys } from '../site-search/keys.ts';
import type { Kind } from '../table/kind.ts';
import { inIndex, type Listing } from '../table/list.ts';
import { dueKey } from './due.ts';
import { OPERATOR, ownedBy, ownedKeys, unique } from './owned.ts';

/** Counts what hangs on a site, a tower or a company, by type. */
export function childrenTally(parentId: string): string {
  return `children#${parentId}`;
}

export function siteGuard(companyId: string | undefined, externalId: string): string {
  return `site#${companyId ?? OPERATOR}#${externalId}`;
}

export const sites: Kind<Site> = {
  name: 'site',
  indexes: (site) => ({ ...ownedKeys('site', site), ...searchKeys(site) }),
  digest: digestOf,
  guards: ({ companyId, externalId }) =>
    unique(externalId && siteGuard(companyId, externalId), 'externalId', 'belongs to another site'),
};

/** A company's own sites and the public ones, or all there are. */
export function sitesOpenTo(companyId: string | undefined): Listing<Site> {
  const shared = companyId === undefined ? [] : ownedBy('site', OPERATOR);
  return { sources: [...ownedBy('site', companyId), ...shared] };
}

export const towers: Kind<Tower> = {
  name: 'tower',
  indexes: (tower) => ({
    ...ownedKeys('tower', tower),
    site: { pk: `${tower.siteId}#tower`, sk: tower.id },
    due: dueKey(tower.id, unreachableAt(tower)),
  }),
  shares: ({ siteId }) => [{ tally: childrenTally(siteId), count: 'tower', amount: 1 }],
};

export function towersAt(siteId: string): Listing<Tower> {
  return { sources: inIndex('site', `${siteId}#tower`) };
}

/** How far the cloud has got in one of a tower's event logs. Its id is `<tower>#<journal>`. */
export const journals: Kind<Entity & { seq: number }> = { name: 'journal' };

export const keypads: Kind<Keypad> = {
  name: 'keypad',
  keptUntil: ({ updatedAt }) => updatedAt + MISS_COUNTS_FOR_MS,
};
