import { balanceOf, balanceTally } from '../../adapters/items/charges.ts';
import { accounts, badgeGuard, externalIdGuard } from '../../adapters/items/companies.ts';
import { agendas } from '../../adapters/items/offices.ts';
import { ownedBy } from '../../adapters/items/owned.ts';
import { reservationsIn } from '../../adapters/items/reservations.ts';
import { list, type Page, type PageRequest, walk } from '../../adapters/table/list.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { actingCompany, type Caller, owns, requireCompany } from '../../domain/access.ts';
import type { Account } from '../../domain/company.ts';
import { type Changes, type Input, patch } from '../../domain/entity.ts';
import { found, Problem } from '../../domain/problem.ts';
import { hasEnded } from '../../domain/reservations/reservation.ts';
import { matchesSearch } from '../../domain/search.ts';
import { emit } from '../events/emit.ts';
import { assertCompanyExists } from './companies.ts';

export interface AccountQuery extends PageRequest {
  companyId?: string;
  externalId?: string;
  badgeId?: string;
  search?: string;
}

export async function findAccount(tx: Transaction, caller: Caller, id: string): Promise<Account> {
  return found('account', await tx.get(accounts, id), (account) => owns(caller, account));
}

export async function listAccounts(
  tx: Transaction,
  caller: Caller,
  query: AccountQuery,
): Promise<Page<Account>> {
  const keep = ({ name, email, externalId }: Account): boolean =>
    matchesSearch(query.search, [name, email, externalId]) &&
    (query.externalId ?? externalId) === externalId;
  if (query.externalId === undefined && query.badgeId === undefined) {
    const sources = ownedBy('account', actingCompany(caller, query.companyId));
    return list({ sources, keep }, query);
  }
  const companyId = requireCompany(caller, query.companyId);
  const guard = query.badgeId
    ? badgeGuard(companyId, query.badgeId)
    : externalIdGuard(companyId, `${query.externalId}`);
  const account = await tx.holder(accounts, guard);
  return { items: account && keep(account) ? [account] : [], nextCursor: null };
}

export async function createAccount(
  tx: Transaction,
  caller: Caller,
  input: Omit<Input<Account>, 'companyId'> & { companyId?: string },
): Promise<Account> {
  const companyId = requireCompany(caller, input.companyId);
  await assertCompanyExists(tx, companyId);
  return tx.create(accounts, 'acc', { ...input, companyId, sequence: 0 });
}

export function changeAccount(
  tx: Transaction,
  account: Account,
  changes: Changes<Account>,
): Account {
  if (account.erasedAt !== undefined)
    throw new Problem('INVALID_STATE', 'The account has been erased.');
  const data = { accountId: account.id, fields: Object.keys(changes) };
  return emit(tx, accounts, patch(account, changes), { type: 'account.changed', data });
}

export async function assertHasNoLocker(tx: Transaction, account: Account): Promise<void> {
  for await (const page of walk(reservationsIn({ accountId: account.id }))) {
    const live = page.find((reservation) => !hasEnded(reservation.status));
    if (live) throw new Problem('INVALID_STATE', `The account's ${live.id} has not ended.`);
  }
  const agenda = await tx.get(agendas, account.id);
  if (agenda?.entries.length)
    throw new Problem('INVALID_STATE', 'The account has or shares a personal locker.');
  if (agenda) tx.delete(agendas, agenda);
}

export async function deleteAccount(tx: Transaction, account: Account): Promise<void> {
  if ((await balanceOf(tx, account.id)) !== 0) {
    throw new Problem('INVALID_STATE', 'The account cannot be deleted until its balance is zero.');
  }
  await assertHasNoLocker(tx, account);
  tx.pinTally(balanceTally(account.id));
  tx.delete(accounts, account);
}
