import type { Entity } from '../entity.ts';

/** A line in the ledger. It is never edited, and `createdAt` is the moment it is booked under. */
export interface Charge extends Entity {
  type: 'storage' | 'reversal';
  /** Minor units. Positive is owed. */
  amount: number;
  companyId: string;
  siteId?: string;
  accountId?: string;
  reservationId?: string;
  reference?: string;
}
