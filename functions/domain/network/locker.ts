import type { Entity } from '../entity.ts';
import { covers, type Span } from '../time.ts';
import type { Site } from './site.ts';
import type { Tower } from './tower.ts';

export const LOCKER_STATUSES = ['available', 'reserved', 'occupied', 'maintenance'] as const;
export type LockerStatus = (typeof LOCKER_STATUSES)[number];

export interface Claim extends Span {
  reservationId: string;
}

/** Lockers of one site that agree in all of this are interchangeable. */
export interface Pool {
  size: string;
  /** Who it is dedicated to. At a company's own site, that company. */
  companyId?: string;
  low: boolean;
  features: string[];
  zone?: string;
}

export interface Locker extends Entity, Pool {
  siteId: string;
  towerId: string;
  door: number;
  number: string;
  maintenance: boolean;
  /** Its tower or its site is in maintenance. */
  suspended: boolean;
  /** Its door would not open, and has not opened since. */
  jammed: boolean;
  /** What is promised: in order of time, never overlapping. */
  claims: Claim[];
  /** What is true: the reservation whose things are inside. */
  occupant?: string;
  doorOpen: boolean;
  /** Its tower may hold a withdrawn code until it reports this token, or until the code lapses. */
  unconfirmed?: Span & { token: number };
  sequence: number;
}

export function isSuspended(site: Site, tower: Tower): boolean {
  return site.status === 'maintenance' || tower.maintenance;
}

/** Whether anything new may go in. What is inside can always come out. */
export function isInService(locker: Locker): boolean {
  return !locker.maintenance && !locker.suspended;
}

export function statusOf(locker: Locker, now: number): LockerStatus {
  if (!isInService(locker)) return 'maintenance';
  if (locker.occupant !== undefined) return 'occupied';
  if (locker.claims.some((claim) => covers(claim, now))) return 'reserved';
  if (locker.jammed) return 'maintenance';
  return locker.doorOpen ? 'occupied' : 'available';
}

/** The reservations that have a claim on the locker or something in it. */
export function holdersOf(locker: Locker): string[] {
  const holders = locker.claims.map((claim) => claim.reservationId);
  return [...new Set(locker.occupant === undefined ? holders : [locker.occupant, ...holders])];
}
