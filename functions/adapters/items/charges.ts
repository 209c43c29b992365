import type { Charge } from '../../domain/reservations/charge.ts';
import type { Payment } from '../../domain/reservations/payment.ts';
import type { Kind } from '../table/kind.ts';
import { inIndex, type Listing } from '../table/list.ts';
import type { Transaction } from '../table/transaction.ts';
import { ownedKeys } from './owned.ts';

export function balanceTally(accountId: string): string {
  return `balance#${accountId}`;
}

export const charges: Kind<Charge> = {
  name: 'charge',
  indexes: (charge) => {
    const { id, siteId, accountId } = charge;
    return {
      ...ownedKeys('charge', charge),
      site: siteId ? { pk: `${siteId}#charge`, sk: id } : undefined,
      account: accountId ? { pk: `${accountId}#charge`, sk: id } : undefined,
    };
  },
  // The balance moves in the transaction that adds the line, so the two cannot disagree.
  shares: ({ accountId, amount }) =>
    accountId ? [{ tally: balanceTally(accountId), count: 'owed', amount }] : [],
};

export async function balanceOf(tx: Transaction, accountId: string): Promise<number> {
  return (await tx.counts(balanceTally(accountId))).get('owed') ?? 0;
}

export function chargesOf(accountId: string): Listing<Charge> {
  return { sources: inIndex('account', `${accountId}#charge`), descending: true };
}

export const payments: Kind<Payment> = { name: 'payment' };
