import { newId } from '../../adapters/ids.ts';
import { clearCommand, sendCommand } from '../../adapters/iot.ts';
import { openings, reservations } from '../../adapters/items/reservations.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, forbidden, type Role, seesReservation } from '../../domain/access.ts';
import { fresh } from '../../domain/entity.ts';
import { found, Problem } from '../../domain/problem.ts';
import {
  awaitedTowers,
  COMMAND_LIFE_MS,
  lapse,
  type Opening,
  type Purpose,
  type Refusal,
  refusalOf,
  slotsToOpen,
} from '../../domain/reservations/opening.ts';
import { asOf } from '../../domain/reservations/parcel.ts';
import type { Reservation, Slot } from '../../domain/reservations/reservation.ts';
import { record } from './record.ts';
import { makeReady } from './relocate.ts';

export interface OpenRequest
  extends Pick<Opening, 'id' | 'purpose' | 'via' | 'clientId' | 'requestId'> {
  /** Where the person stands, if that is known. Only that tower's doors open. */
  towerId?: string;
}

export function commandTowers(tx: Transaction, opening: Opening): void {
  for (const towerId of awaitedTowers(opening)) {
    tx.afterCommit(() => sendCommand(towerId, opening));
  }
}

export async function requestOpening(
  tx: Transaction,
  stored: Reservation,
  { towerId, ...request }: OpenRequest,
): Promise<Opening | Refusal> {
  const { purpose } = request;
  const within = (reservation: Reservation): Slot[] =>
    slotsToOpen(reservation, purpose).filter((slot) => (towerId ?? slot.towerId) === slot.towerId);

  const current = asOf(stored, tx.now);
  const refusal = refusalOf(current.reservation, purpose, tx.now);
  if (refusal) return refusal;
  const ready =
    purpose === 'dropoff' ? await makeReady(tx, current, within(current.reservation)) : current;
  if (!ready) return 'NO_CAPACITY';
  const slots = within(await record(tx, ready));
  if (slots.length === 0) return 'WRONG_TOWER';

  tx.pin(reservations, stored.id);
  const opening = tx.put(openings, {
    ...request,
    ...fresh(request.id, tx.now),
    reservationId: stored.id,
    expiresAt: tx.now + COMMAND_LIFE_MS,
    doors: slots.map((s) => ({
      lockerId: s.id,
      towerId: s.towerId,
      door: s.door,
      status: 'requested' as const,
    })),
  });
  commandTowers(tx, opening);
  return opening;
}

const OPENERS: Record<Purpose, Role[]> = {
  dropoff: ['owner', 'seller', 'employee', 'courier'],
  pickup: ['owner', 'seller', 'employee'],
  removal: ['admin', 'owner', 'seller', 'employee', 'courier'],
};

export async function openByApi(
  tx: Transaction,
  caller: Caller,
  reservation: Reservation,
  purpose: Purpose,
): Promise<Opening> {
  if (!OPENERS[purpose].includes(caller.role)) {
    throw forbidden(`The role ${caller.role} cannot open a locker for ${purpose}.`);
  }
  const request = {
    id: newId('opn', tx.now),
    purpose,
    via: 'api',
    clientId: caller.clientId,
  } as const;
  const outcome = await requestOpening(tx, reservation, request);
  if (typeof outcome !== 'string') return outcome;
  if (outcome === 'NO_CAPACITY') {
    throw new Problem('NO_CAPACITY', 'The planned locker cannot be used, and no other is free.');
  }
  const { status, from } = asOf(reservation, tx.now).reservation;
  const state = status === 'reserved' && tx.now < from ? 'has not begun' : `is ${status}`;
  throw new Problem('INVALID_STATE', `There can be no ${purpose}: the reservation ${state}.`);
}

export async function findOpening(tx: Transaction, caller: Caller, id: string): Promise<Opening> {
  const opening = await tx.get(openings, id);
  const reservation = await tx.get(reservations, opening?.reservationId);
  return found('opening', opening, () => !!reservation && seesReservation(caller, reservation));
}

/** Takes a command that no tower reported on out of the shadows, which hold only 8 KB. */
export async function timeOutOpening(tx: Transaction, id: string): Promise<void> {
  const opening = await tx.get(openings, id);
  if (!opening || tx.now < opening.expiresAt) return;
  await Promise.all(awaitedTowers(opening).map((towerId) => clearCommand(towerId, id)));
  tx.put(openings, lapse(opening, tx.now));
}
