import type { Entity } from '../entity.ts';
import { invalid, Problem } from '../problem.ts';
import { amend, type Change, type Reservation } from './reservation.ts';

/** Money taken elsewhere. Its id comes from its company and reference, so it counts once. */
export interface Payment extends Entity {
  companyId: string;
  reference: string;
  amount: number;
  /** Set if it was paid in ahead of any fee. */
  funds?: true;
  accountId?: string;
  reservationId?: string;
}

export function cashDue({ cashOnDelivery = 0, cashPaid = 0 }: Reservation): number {
  return cashOnDelivery - cashPaid;
}

/** `balance` is that of the reservation's account, where it counts: funds there cover the fees. */
export function feeDue(
  { fee, feePaid = 0, feeWaived = 0 }: Reservation,
  balance: number = Number.POSITIVE_INFINITY,
): number {
  return Math.max(0, Math.min(fee - feePaid - feeWaived, balance));
}

export function awaitsPayment(reservation: Reservation, balance: number | undefined): boolean {
  const owesFees = feeDue(reservation, balance) > 0;
  return cashDue(reservation) > 0 || (reservation.terms.payBeforePickup === true && owesFees);
}

/** Cash on delivery is paid off first, then fees. Only an account can hold what is left over. */
export function pay(change: Change, amount: number, reference: string, now: number): Change {
  const { reservation } = change;
  const cash = Math.min(amount, cashDue(reservation));
  const fees = amount - cash;
  if (!reservation.accountId && fees > feeDue(reservation)) {
    const due = cashDue(reservation) + feeDue(reservation);
    throw invalid('amount', `must not be more than the ${due} that is due`);
  }
  const lines = [
    { type: 'cash_on_delivery', amount: cash, paymentReference: reference } as const,
    { type: 'payment', amount: -fees, paymentReference: reference } as const,
  ];
  return amend(
    change,
    { cashPaid: (reservation.cashPaid ?? 0) + cash, feePaid: (reservation.feePaid ?? 0) + fees },
    {
      type: 'reservation.paid',
      at: now,
      amount,
      lines: lines.filter((line) => line.amount !== 0),
      data: { paymentReference: reference },
    },
  );
}

/** A waiver forgives what is owed, by default all of it, and never more. */
export function waivable(owed: number, asked = owed): number {
  if (owed <= 0) throw new Problem('INVALID_STATE', 'No fee is owed, so none can be waived.');
  if (asked > owed) throw invalid('amount', `must not be more than the ${owed} that is owed`);
  return asked;
}

export interface Waiver {
  amount?: number;
  reason: string;
}

export function waive(change: Change, { amount: asked, reason }: Waiver, now: number): Change {
  const amount = waivable(feeDue(change.reservation), asked);
  const lines = [{ type: 'waiver', amount: -amount, reason } as const];
  return amend(
    change,
    { feeWaived: (change.reservation.feeWaived ?? 0) + amount },
    { type: 'reservation.waived', at: now, amount, lines, data: { reason } },
  );
}
