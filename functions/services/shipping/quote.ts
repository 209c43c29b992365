import { addresses } from '../../adapters/items/shipping.ts';
import { sites } from '../../adapters/items/sites.ts';
import { loadSizes } from '../../adapters/items/sizes.ts';
import { askQuote } from '../../adapters/outbound/carrier.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { found, Problem } from '../../domain/problem.ts';
import { asOf } from '../../domain/reservations/passage.ts';
import { anySlot, assertStatus, type Reservation } from '../../domain/reservations/reservation.ts';
import type { Origin } from '../../domain/shipping/address.ts';
import { type Consignment, consignmentOf, type Price } from '../../domain/shipping/shipment.ts';
import { currentEndpoint } from './endpoint.ts';

/** Checks that the reservation can be shipped from that address. */
export async function originFor(
  tx: Transaction,
  reservation: Reservation,
  originId: string,
): Promise<Origin> {
  assertStatus(asOf(reservation, tx.now), ['pending', 'reserved'], 'shipped');
  if (anySlot(reservation, 'filled')) {
    throw new Problem('INVALID_STATE', 'Part of the parcel is already in a locker.');
  }
  const entry = await tx.get(addresses, originId);
  return found('address', entry, ({ companyId }) => companyId === reservation.companyId);
}

/** What would be moved. */
export async function consign(
  tx: Transaction,
  reservation: Reservation,
  origin: Origin,
): Promise<Consignment> {
  const [site, sizes] = await Promise.all([tx.get(sites, reservation.siteId), loadSizes(tx)]);
  if (site?.status !== 'active') throw new Problem('SITE_UNAVAILABLE', 'The site is not active.');
  return consignmentOf(reservation, { origin, site, sizes });
}

export async function quoteShipping(
  tx: Transaction,
  reservation: Reservation,
  originId: string,
): Promise<Price> {
  const consignment = await consign(tx, reservation, await originFor(tx, reservation, originId));
  return askQuote(await currentEndpoint(tx), consignment);
}
