import { type Caller, forbidden } from '../access.ts';
import type { Locker, Pool } from '../network/locker.ts';
import { type Item, isOpenTo, rankPools, sizeNamed, sizesFor } from '../network/pools.ts';
import type { Site } from '../network/site.ts';
import type { Size } from '../network/size.ts';
import { fieldProblem, Problem } from '../problem.ts';
import type { Policy, Terms } from './policy.ts';
import type { Reservation } from './reservation.ts';
import type { Window } from './window.ts';

export type BookingRequest = Partial<Window> &
  Pick<
    Reservation,
    | 'kind'
    | 'siteId'
    | 'reference'
    | 'accountId'
    | 'recipient'
    | 'carrierId'
    | 'items'
    | 'lockerId'
    | 'low'
    | 'features'
    | 'zone'
    | 'allowShared'
    | 'cashOnDelivery'
    | 'metadata'
  >;

/** What the site has, and the policy that applies. */
export interface Offer {
  site: Site;
  sizes: Size[];
  pools: Pool[];
  policy: Policy;
  /** The one locker that will do, if the request names it. */
  named?: Locker;
}

export interface Plan {
  /** For each item, the pools that the booking may use, best first. */
  choices: Pool[][];
  terms: Terms;
  allowShared: boolean;
}

function termsAt(site: Site, policy: Policy, dailyFee: number): Terms {
  const { timeZone, workingDays, holidays } = site;
  const week = policy.clock === 'business' ? { workingDays, holidays } : {};
  return { ...policy, ...week, timeZone, dailyFee };
}

/** Everything about a booking that does not depend on which lockers happen to be free. */
export function planBooking(caller: Caller, request: BookingRequest, offer: Offer): Plan {
  const { site, sizes, pools, named } = offer;
  if (site.status !== 'active') {
    throw new Problem('SITE_UNAVAILABLE', `The site's status is ${site.status}.`);
  }
  const isSeller = caller.role === 'seller';
  if (!isSeller && !site.companyId && !pools.some((pool) => pool.companyId === caller.companyId)) {
    throw forbidden(
      'Only a seller can book shared lockers, and the company has none of its own here.',
    );
  }
  const wishes = { ...request, allowShared: request.allowShared && isSeller };

  const planItem = (item: Item, index: number): { pools: Pool[]; dailyFee: number } => {
    if (item.size !== undefined) sizeNamed(sizes, item.size, `items.${index}.size`);
    const fitting = sizesFor(item, sizes);
    const suitable = rankPools(named ? [named] : pools, fitting, wishes);
    // Nobody pays for being moved up.
    const smallest = fitting.find((size) => pools.some((pool) => pool.size === size.id));
    if (!smallest || suitable.length === 0) {
      const message = named ? 'does not suit that locker' : 'suits no locker at this site';
      throw fieldProblem('BOX_INCOMPATIBLE', `items.${index}`, message);
    }
    const open = suitable.filter((pool) => isOpenTo(pool, caller.companyId, wishes));
    return { pools: open, dailyFee: smallest.dailyFee };
  };

  const items = request.items.map(planItem);
  const dailyFee = items.reduce((sum, item) => sum + item.dailyFee, 0);
  return {
    choices: items.map((item) => item.pools),
    terms: termsAt(site, offer.policy, dailyFee),
    allowShared: wishes.allowShared,
  };
}
