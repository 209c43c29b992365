import type { Entity } from '../entity.ts';

export const CHARGE_TYPES = [
  'storage',
  'extension',
  'reversal',
  'payment',
  'cash_on_delivery',
] as const;

export interface Line {
  type: (typeof CHARGE_TYPES)[number];
  /** Minor units. Positive is owed; for cash on delivery, it is what was taken for the shop. */
  amount: number;
  paymentReference?: string;
}

/** A line in the ledger. It is never edited, and `createdAt` is the moment it is booked under. */
export interface Charge extends Entity, Line {
  companyId: string;
  siteId?: string;
  /** Never set on cash on delivery, which is no part of a balance. */
  accountId?: string;
  reservationId?: string;
  reference?: string;
}
