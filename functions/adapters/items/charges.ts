import { isWithin, type Scope } from '../../domain/reports/scope.ts';
import type { Charge } from '../../domain/reservations/charge.ts';
import type { Payment } from '../../domain/reservations/payment.ts';
import type { Kind } from '../table/kind.ts';
import { inIndex, type Listing, rowsOf } from '../table/list.ts';
import type { Transaction } from '../table/transaction.ts';
import { ownedKeys } from './owned.ts';
import { madeIn } from './scoped.ts';

export function balanceTally(accountId: string): string {
  return `balance#${accountId}`;
}

/** Enough to add lines up without reading them. */
export type ChargeDigest = Pick<Charge, 'type' | 'amount' | 'companyId'>;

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
  digest: ({ type, amount, companyId }): ChargeDigest => ({ type, amount, companyId }),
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

export function chargesIn(scope: Scope): Listing<Charge> {
  return madeIn('charge', 'chg', scope);
}

/** In no order. */
export async function* chargeDigestsIn(scope: Scope): AsyncGenerator<ChargeDigest> {
  for await (const { digest } of rowsOf(chargesIn(scope))) {
    const line = digest as ChargeDigest;
    if (isWithin({ companyId: scope.companyId }, line)) yield line;
  }
}

export const payments: Kind<Payment> = { name: 'payment' };
