import { accounts, companies } from '../../adapters/items/companies.ts';
import { referenceGuard, reservations } from '../../adapters/items/reservations.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import type { Account, Company } from '../../domain/company.ts';
import { fieldProblem, found, invalid } from '../../domain/problem.ts';
import type { Details } from '../../domain/reservations/booking.ts';
import { assertMaySupply, type SuppliedCodes } from '../../domain/reservations/codes.ts';
import { DEFAULT_POLICY, type Policy } from '../../domain/reservations/policy.ts';
import { assertCompanyExists } from '../identity/companies.ts';

export interface Parties {
  company: Company;
  account?: Account;
  policy: Policy;
}

/** Checks everyone and everything that a reservation names, other than its place. */
export async function partiesTo(
  tx: Transaction,
  details: Details & SuppliedCodes & { id: string; companyId: string },
): Promise<Parties> {
  const { id, companyId, accountId, reference } = details;
  if (accountId && details.recipient) throw invalid('recipient', 'cannot go with an accountId');
  const [company, account, namesake] = await Promise.all([
    tx.require(companies, companyId),
    tx.get(accounts, accountId),
    reference && tx.holder(reservations, referenceGuard(companyId, reference)),
    assertCompanyExists(tx, details.carrierId, 'carrierId'),
  ]);
  if (accountId) found('account', account, (each) => each.companyId === companyId);
  if (namesake && namesake.id !== id) {
    throw fieldProblem('DUPLICATE_REFERENCE', 'reference', `belongs to ${namesake.id}`);
  }
  assertMaySupply(details, company.codePrefix);
  return { company, account, policy: account?.policy ?? company.policy ?? DEFAULT_POLICY };
}
