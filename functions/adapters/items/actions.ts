import type { Action } from '../../domain/reports/action.ts';
import type { Scope } from '../../domain/reports/scope.ts';
import { DAY } from '../../domain/time.ts';
import type { Kind } from '../table/kind.ts';
import type { Listing } from '../table/list.ts';
import { shardFor, shardsOf } from '../table/shards.ts';
import { OPERATOR, ownedKeys } from './owned.ts';
import { madeIn } from './scoped.ts';

/** A financial year, and five weeks in which to audit it. */
const KEPT_MS = 400 * DAY;

/** Never read by id, so its own key is its company's list, which saves an index write a call. */
export const actions: Kind<Action> = {
  name: 'action',
  key: ({ id, companyId = OPERATOR }) => ({ pk: shardFor(`actions#${companyId}`, id), sk: id }),
  indexes: (action) => ({
    network: ownedKeys('action', action).network,
    site: action.siteId ? { pk: `${action.siteId}#action`, sk: action.id } : undefined,
  }),
  keptUntil: ({ createdAt }) => createdAt + KEPT_MS,
};

export function actionsIn(scope: Scope): Listing<Action> {
  const listing = madeIn('action', 'act', scope);
  if (scope.siteId || !scope.companyId) return listing;
  const sources = shardsOf(`actions#${scope.companyId}`).map((partition) => ({ partition }));
  return { ...listing, sources };
}
