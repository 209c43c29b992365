import { newId } from '../../adapters/ids.ts';
import { accounts, companies } from '../../adapters/items/companies.ts';
import { lockers, poolsAt } from '../../adapters/items/lockers.ts';
import { referenceGuard, reservations } from '../../adapters/items/reservations.ts';
import { loadSizes } from '../../adapters/items/sizes.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, owns, requireCompany, seesLocker } from '../../domain/access.ts';
import { fresh } from '../../domain/entity.ts';
import { isFreeFor } from '../../domain/network/calendar.ts';
import type { Locker } from '../../domain/network/locker.ts';
import { fieldProblem, found, invalid, Problem } from '../../domain/problem.ts';
import { type BookingRequest, planBooking } from '../../domain/reservations/booking.ts';
import { spanToClaim } from '../../domain/reservations/holding.ts';
import { DEFAULT_POLICY } from '../../domain/reservations/policy.ts';
import {
  enter,
  type Reservation,
  slotIn,
  unchanged,
} from '../../domain/reservations/reservation.ts';
import { dropoffWindow } from '../../domain/reservations/window.ts';
import { assertCompanyExists } from '../identity/companies.ts';
import { findSite } from '../network/sites.ts';
import { allocate } from './allocate.ts';
import { newCodes } from './codes.ts';
import { record } from './record.ts';

function namedLocker(caller: Caller, request: BookingRequest, locker?: Locker): Locker | undefined {
  if (request.lockerId === undefined) return undefined;
  if (request.items.length > 1) throw invalid('lockerId', 'goes with one item only');
  return found('locker', locker, (l) => l.siteId === request.siteId && seesLocker(caller, l));
}

export async function book(
  tx: Transaction,
  caller: Caller,
  request: BookingRequest,
): Promise<Reservation> {
  const companyId = requireCompany(caller);
  const window = dropoffWindow(request, tx.now);
  const [site, company, account, sizes, pools, locker, namesake] = await Promise.all([
    findSite(tx, caller, request.siteId),
    tx.require(companies, companyId),
    tx.get(accounts, request.accountId),
    loadSizes(tx),
    poolsAt(tx, request.siteId),
    tx.get(lockers, request.lockerId),
    request.reference && tx.holder(reservations, referenceGuard(companyId, request.reference)),
    assertCompanyExists(tx, request.carrierId, 'carrierId'),
  ]);
  if (request.accountId) found('account', account, (each) => owns(caller, each));
  if (namesake) {
    throw fieldProblem('DUPLICATE_REFERENCE', 'reference', `belongs to ${namesake.id}`);
  }
  const named = namedLocker(caller, request, locker);
  const policy = account?.policy ?? company.policy ?? DEFAULT_POLICY;
  const { choices, terms, allowShared } = planBooking(caller, request, {
    site,
    sizes,
    pools,
    policy,
    named,
  });

  const span = spanToClaim({ terms, ...window }, Math.max(window.from, tx.now));
  const chosen = named
    ? choices.flat().length > 0 && isFreeFor(named, span, tx.now) && [named]
    : await allocate(tx, { siteId: site.id, span, choices });
  if (!chosen) throw new Problem('NO_CAPACITY', 'No locker that fits is free for that time.');

  const id = newId('res', tx.now);
  const reservation: Reservation = {
    ...request,
    ...fresh(id, tx.now),
    ...window,
    status: 'reserved',
    companyId,
    allowShared,
    terms,
    slots: chosen.map((each) => slotIn(each, span.from)),
    codes: await newCodes({ id, siteId: site.id }),
    fee: 0,
    history: [],
    sequence: 0,
    timer: { run: 0 },
  };
  return record(tx, enter(unchanged(reservation), 'reserved', tx.now));
}
