import { newId } from '../../adapters/ids.ts';
import { openings, reservations } from '../../adapters/items/reservations.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import {
  type Caller,
  concerns,
  forbidden,
  type Role,
  seesReservation,
} from '../../domain/access.ts';
import { found } from '../../domain/problem.ts';
import {
  type Opening,
  type Purpose,
  refusalOf,
  slotsToOpen,
} from '../../domain/reservations/opening.ts';
import { asOf } from '../../domain/reservations/passage.ts';
import { awaitsPayment } from '../../domain/reservations/payment.ts';
import { problemOf, type Refusal } from '../../domain/reservations/refusal.ts';
import {
  amend,
  type Change,
  type Reservation,
  type Slot,
} from '../../domain/reservations/reservation.ts';
import { makeReady } from '../booking/relocate.ts';
import { assertReachable, issueOpening } from '../towers/commands.ts';
import { balanceBehind } from './payments.ts';
import { record } from './record.ts';

export interface OpenRequest
  extends Pick<Opening, 'id' | 'via' | 'clientId' | 'requestId' | 'echo'> {
  purpose: Purpose;
  /** The tower that the request came through. Only its doors open. */
  towerId?: string;
}

async function prepare(
  tx: Transaction,
  current: Change,
  purpose: Purpose,
  slots: Slot[],
): Promise<Change | Refusal> {
  const { reservation } = current;
  if (purpose === 'pickup' && awaitsPayment(reservation, await balanceBehind(tx, reservation))) {
    return 'PAYMENT_REQUIRED';
  }
  // Counted when asked for, or three requests within a command's life could all be granted.
  if (purpose === 'reopen')
    return amend(current, { reopenings: (reservation.reopenings ?? 0) + 1 });
  return purpose === 'dropoff' ? makeReady(tx, current, slots) : current;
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
  const ready =
    refusalOf(current.reservation, purpose, tx.now) ??
    (await prepare(tx, current, purpose, within(current.reservation)));
  if (typeof ready === 'string') return ready;
  const slots = within(ready.reservation);
  if (towerId === undefined) await assertReachable(tx, slots);
  await record(tx, ready);
  if (slots.length === 0) return 'WRONG_TOWER';

  const { id: reservationId, companyId, siteId } = stored;
  tx.pin(reservations, reservationId);
  return issueOpening(tx, { ...request, reservationId, companyId, siteId }, slots);
}

const OPENERS: Record<Purpose, Role[]> = {
  dropoff: ['owner', 'seller', 'employee', 'courier'],
  reopen: ['owner', 'seller', 'employee', 'courier'],
  pickup: ['owner', 'seller', 'employee'],
  removal: ['admin', 'owner', 'seller', 'employee', 'courier'],
};

export async function openByApi(
  tx: Transaction,
  { role, clientId }: Caller,
  reservation: Reservation,
  purpose: Purpose,
): Promise<Opening> {
  const collectsReturn = purpose === 'pickup' && reservation.direction === 'return';
  if (!OPENERS[collectsReturn ? 'dropoff' : purpose].includes(role)) {
    throw forbidden(`The role ${role} cannot open a locker for ${purpose}.`);
  }
  const request = { id: newId('opn', tx.now), purpose, via: 'api', clientId } as const;
  const outcome = await requestOpening(tx, reservation, request);
  if (typeof outcome === 'string')
    throw problemOf(outcome, asOf(reservation, tx.now).reservation.status);
  return outcome;
}

export async function findOpening(tx: Transaction, caller: Caller, id: string): Promise<Opening> {
  const opening = await tx.get(openings, id);
  const reservation = await tx.get(reservations, opening?.reservationId);
  return found('opening', opening, (each) =>
    reservation ? seesReservation(caller, reservation) : concerns(caller, each),
  );
}
