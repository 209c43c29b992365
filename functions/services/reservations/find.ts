import { reservations, reservationsIn } from '../../adapters/items/reservations.ts';
import { list, type Page, type PageRequest } from '../../adapters/table/list.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, seesReservation } from '../../domain/access.ts';
import { found } from '../../domain/problem.ts';
import { asOf } from '../../domain/reservations/parcel.ts';
import type { Reservation } from '../../domain/reservations/reservation.ts';
import { matchesFields } from '../../domain/search.ts';

export type ReservationQuery = PageRequest &
  Partial<Pick<Reservation, 'reference' | 'status' | 'siteId' | 'accountId'>>;

export async function findReservation(
  tx: Transaction,
  caller: Caller,
  id: string,
): Promise<Reservation> {
  return found('reservation', await tx.get(reservations, id), (r) => seesReservation(caller, r));
}

export function listReservations(
  tx: Transaction,
  caller: Caller,
  { limit, cursor, ...filters }: ReservationQuery,
): Promise<Page<Reservation>> {
  const listing = reservationsIn({
    ...filters,
    siteId: filters.siteId ?? caller.siteId,
    companyId: caller.companyId,
    carrierId: caller.role === 'courier' ? caller.companyId : undefined,
  });
  const keep = (reservation: Reservation): boolean =>
    seesReservation(caller, reservation) &&
    matchesFields(asOf(reservation, tx.now).reservation, filters);
  return list({ ...listing, keep }, { limit, cursor });
}
