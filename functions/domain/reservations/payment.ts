import type { Entity } from '../entity.ts';
import { invalid } from '../problem.ts';
import { amend, type Change, type Reservation } from './reservation.ts';

/** Money taken elsewhere. Its id comes from its company and reference, so it counts once. */
export interface Payment extends Entity {
  companyId: string;
  reference: string;
  amount: number;
  accountId?: string;
  reservationId?: string;
}

export function cashDue({ cashOnDelivery = 0, cashPaid = 0 }: Reservation): number {
  return cashOnDelivery - cashPaid;
}

export function feeDue({ fee, feePaid = 0 }: Reservation): number {
  return Math.max(0, fee - feePaid);
}

/** `balance` is that of the reservation's account, if it has one: funds there cover its fees. */
export function awaitsPayment(reservation: Reservation, balance: number | undefined): boolean {
  const owesFees = feeDue(reservation) > 0 && (balance ?? 1) > 0;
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
