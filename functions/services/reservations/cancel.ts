import type { Transaction } from '../../adapters/table/transaction.ts';
import { asOf, cancel } from '../../domain/reservations/parcel.ts';
import type { Reservation } from '../../domain/reservations/reservation.ts';
import { record } from './record.ts';

export function cancelReservation(
  tx: Transaction,
  reservation: Reservation,
  reason?: string,
): Promise<Reservation> {
  return record(tx, cancel(asOf(reservation, tx.now), tx.now, reason));
}
