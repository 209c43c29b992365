import { censusOverall } from '../../adapters/items/census.ts';
import { companies } from '../../adapters/items/companies.ts';
import { ownedBy } from '../../adapters/items/owned.ts';
import { list } from '../../adapters/table/list.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import type { Company } from '../../domain/company.ts';
import { patch } from '../../domain/entity.ts';
import { figuresOf } from '../../domain/network/census.ts';
import { Problem } from '../../domain/problem.ts';
import { hasEnded, type Reservation } from '../../domain/reservations/reservation.ts';

/** Ledger lines are never deleted, so a company with any stays for its statements. */
const BELONGINGS = {
  charge: 'ledger lines',
  client: 'clients',
  account: 'accounts',
  site: 'sites',
  webhook: 'webhooks',
  address: 'addresses',
};

export async function deleteCompany(tx: Transaction, company: Company): Promise<void> {
  const reasons = await Promise.all([
    ...Object.entries(BELONGINGS).map(async ([type, plural]) => {
      const { items } = await list({ sources: ownedBy(type, company.id) }, { limit: 1 });
      return items.length > 0 ? plural : undefined;
    }),
    censusOverall(tx, company.id).then((counts) => figuresOf(counts).total > 0 && 'lockers'),
    liveReservations(company),
  ]);
  const has = reasons.filter(Boolean);
  if (has.length > 0) throw new Problem('INVALID_STATE', `The company has ${has.join(', ')}.`);
  // Clearing these frees them for another company.
  tx.put(companies, patch(company, { deletedAt: tx.now, codePrefix: null, signIn: null }));
}

async function liveReservations({ id }: Company): Promise<string | undefined> {
  const { items, nextCursor } = await list<Reservation>(
    { sources: ownedBy('reservation', id), keep: ({ status }) => !hasEnded(status) },
    { limit: 1 },
  );
  if (items.length > 0) return 'reservations that have not ended';
  return nextCursor ? 'too long a history to check' : undefined;
}
