import type { Transaction } from '../../adapters/table/transaction.ts';
import type { Tower } from '../../domain/network/tower.ts';
import type { CodeName } from '../../domain/reservations/codes.ts';
import type { Purpose } from '../../domain/reservations/opening.ts';
import { cancel } from '../../domain/reservations/parcel.ts';
import { asOf } from '../../domain/reservations/passage.ts';
import { serveCourier } from '../parcels/courier-keypad.ts';
import { findByCode } from '../reservations/codes.ts';
import { requestOpening } from '../reservations/open.ts';
import { record } from '../reservations/record.ts';
import type { Asked, Outcome } from './outcome.ts';

const OPENS_FOR: Record<Exclude<CodeName, 'cancel'>, Purpose> = {
  dropoff: 'dropoff',
  pickup: 'pickup',
  collect: 'pickup',
  access: 'access',
  reopen1: 'reopen',
  reopen2: 'reopen',
};

/** Nothing if the code is not known at all. */
export async function actOnCode(
  tx: Transaction,
  tower: Tower,
  code: string,
  asked: Asked,
): Promise<Outcome | undefined> {
  const match = await findByCode(tx, tower.siteId, code);
  if (!match) return serveCourier(tx, tower, code, asked);
  const { reservation, name } = match;
  if (name === 'cancel') {
    await record(tx, cancel(asOf(reservation, tx.now), tx.now, 'cancelled at the keypad'));
    return { notice: 'The reservation is cancelled.' };
  }
  if (name === 'reopen1' && reservation.reopenings) return 'ALREADY_USED';
  return requestOpening(tx, reservation, { ...asked, purpose: OPENS_FOR[name], via: 'keypad' });
}
