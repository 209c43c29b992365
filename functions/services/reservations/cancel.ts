import type { Transaction } from '../../adapters/table/transaction.ts';
import { assertHolds, type Caller } from '../../domain/access.ts';
import { cancel } from '../../domain/reservations/parcel.ts';
import { asOf } from '../../domain/reservations/passage.ts';
import type { Reservation } from '../../domain/reservations/reservation.ts';
import { answerOnceConfirmed } from '../towers/confirmation.ts';
import { record } from './record.ts';

export async function cancelReservation(
  tx: Transaction,
  caller: Caller,
  reservation: Reservation,
  reason?: string,
): Promise<Reservation> {
  assertHolds(caller, reservation);
  const cancelled = await record(tx, cancel(asOf(reservation, tx.now), tx.now, reason));
  answerOnceConfirmed(tx, reservation);
  return cancelled;
}
