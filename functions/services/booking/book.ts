import { newId } from '../../adapters/ids.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, requireCompany } from '../../domain/access.ts';
import { fresh } from '../../domain/entity.ts';
import {
  assertMayBook,
  type BookingRequest,
  type Offer,
  type Placement,
  termsAt,
} from '../../domain/reservations/booking.ts';
import type { CodeName } from '../../domain/reservations/codes.ts';
import type { Policy } from '../../domain/reservations/policy.ts';
import { enter, type Reservation, unchanged } from '../../domain/reservations/reservation.ts';
import { dropoffWindow } from '../../domain/reservations/window.ts';
import { newCodes } from '../reservations/codes.ts';
import { record } from '../reservations/record.ts';
import { placeOrOverflow } from './overflow.ts';
import { partiesTo } from './parties.ts';
import { offerFor, type Placed } from './place.ts';

/** A pre-reservation names its site and holds nothing there. */
export function unplaced(
  caller: Caller,
  placement: Placement,
  offer: Offer,
  policy: Policy,
): Placed {
  assertMayBook(caller, placement.items, offer);
  const { siteId, allowShared } = placement;
  return { siteId, allowShared, slots: [], terms: termsAt(offer.site, policy, 0) };
}

function codeNamesFor({ direction, reopenCodes }: BookingRequest): CodeName[] {
  const reopening: CodeName[] = reopenCodes ? ['reopen1', 'reopen2'] : [];
  return ['dropoff', direction === 'return' ? 'collect' : 'pickup', 'cancel', ...reopening];
}

export async function book(
  tx: Transaction,
  caller: Caller,
  request: BookingRequest,
): Promise<Reservation> {
  const { pending, overflow, reopenCodes: _, dropoffCode, pickupCode, ...fields } = request;
  const identity = { ...fresh(newId('res', tx.now), tx.now), companyId: requireCompany(caller) };
  const asked = { ...fields, ...dropoffWindow(request, tx.now) };
  const [offer, { policy }] = await Promise.all([
    offerFor(tx, caller, asked),
    partiesTo(tx, { ...request, ...identity }),
  ]);
  const placed = pending
    ? unplaced(caller, asked, offer, policy)
    : await placeOrOverflow(tx, caller, asked, { offer, policy, overflow });

  const status = pending ? 'pending' : 'reserved';
  const owner = { id: identity.id, siteId: placed.siteId };
  const codes = await newCodes(owner, codeNamesFor(request), { dropoffCode, pickupCode });
  const unused = { fee: 0, history: [], sequence: 0, timer: { run: 0 } };
  const reservation: Reservation = { ...asked, ...identity, ...placed, ...unused, status, codes };
  return record(tx, enter(unchanged(reservation), status, tx.now));
}
