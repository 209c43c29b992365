import type { Contact } from '../company.ts';
import type { Entity } from '../entity.ts';
import type { EventType } from '../event.ts';
import type { Locker } from '../network/locker.ts';
import type { Item, Wishes } from '../network/pools.ts';
import type { Line } from './charge.ts';
import type { Stay, Terms } from './policy.ts';
import type { Timer } from './timer.ts';

/** Moving every item rewrites 2 lockers and up to 6 vacancies each; 8 × 8 leaves room in 100. */
export const MAX_ITEMS = 8;

export const STATUSES = [
  'reserved',
  'stored',
  'expired',
  'collected',
  'removed',
  'cancelled',
] as const;
export type Status = (typeof STATUSES)[number];

export const CODE_NAMES = ['dropoff', 'pickup', 'cancel'] as const;
export type CodeName = (typeof CODE_NAMES)[number];

export interface Code {
  /** A keyed hash, to find the reservation by. */
  digest: string;
  /** The code, encrypted. */
  sealed: string;
}

/** The locker that one item has. `slots[n]` belongs to `items[n]`. */
export interface Slot extends Pick<Locker, 'id' | 'number' | 'size' | 'towerId' | 'door'> {
  state: 'waiting' | 'filled' | 'emptied';
  claimedFrom: number;
}

export interface Reservation extends Entity, Wishes {
  kind: 'parcel';
  status: Status;
  companyId: string;
  carrierId?: string;
  siteId: string;
  reference?: string;
  /** Set on a reservation that came back to life after another had taken its reference. */
  sharesReference?: boolean;
  accountId?: string;
  recipient?: Contact;
  items: Item[];
  /** The locker that was asked for by name. */
  lockerId?: string;
  from: number;
  until: number;
  /** The caller's own JSON, kept as text so that it comes back exactly. */
  metadata?: string;
  slots: Slot[];
  /** The last lockers that it moved out of. A tower that was away may still report on one. */
  formerSlots?: { lockerId: string; item: number }[];
  /** Its locker is out of service and no other was free. */
  stranded?: boolean;
  codes: Partial<Record<CodeName, Code>>;
  terms: Terms;
  stay?: Stay;
  endedAt?: number;
  /** The sum of the storage lines on the ledger. */
  fee: number;
  feePaid?: number;
  cashOnDelivery?: number;
  cashPaid?: number;
  history: { status: Status; at: number; reason?: string }[];
  /** The number of the last event. */
  sequence: number;
  timer: Timer;
}

/** Something that happened to a reservation. Each becomes an event. */
export interface Fact {
  type: EventType;
  at: number;
  /** The status just afterwards. */
  status: Status;
  /** The money that it is about, and what that adds to the ledger. */
  amount?: number;
  lines?: Line[];
  /** Lockers that it concerns, though the reservation no longer has them. */
  leftLockerIds?: string[];
  data?: Record<string, unknown>;
}

/** A reservation as the rules have left it, and how it got there. */
export interface Change {
  reservation: Reservation;
  facts: Fact[];
}

export function unchanged(reservation: Reservation): Change {
  return { reservation, facts: [] };
}

export function amend(
  change: Change,
  fields: Partial<Reservation>,
  fact?: Omit<Fact, 'status'>,
): Change {
  const reservation = { ...change.reservation, ...fields };
  const facts = fact ? [...change.facts, { ...fact, status: reservation.status }] : change.facts;
  return { reservation, facts };
}

export function hasEnded(status: Status): boolean {
  return status === 'collected' || status === 'removed' || status === 'cancelled';
}

export function enter(change: Change, status: Status, at: number, reason?: string): Change {
  const history = [...change.reservation.history, { status, at, reason }];
  return amend(
    change,
    { status, history, endedAt: hasEnded(status) ? at : undefined },
    { type: `reservation.${status}`, at, data: { reason } },
  );
}

export function slotIn({ id, number, size, towerId, door }: Locker, claimedFrom: number): Slot {
  return { id, number, size, towerId, door, state: 'waiting', claimedFrom };
}
