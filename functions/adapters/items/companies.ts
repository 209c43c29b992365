import type { Client } from '../../domain/access.ts';
import { type Account, type Company, normalizeBadge } from '../../domain/company.ts';
import type { Kind } from '../table/kind.ts';
import { ownedKeys, unique } from './owned.ts';

export const companies: Kind<Company> = {
  name: 'company',
  indexes: (company) => ({ network: ownedKeys('company', company).network }),
  guards: ({ codePrefix }) =>
    unique(codePrefix && `prefix#${codePrefix}`, 'codePrefix', 'belongs to another company'),
};

export function courierCodeGuard(digest: string): string {
  return `courier#${digest}`;
}

export const clients: Kind<Client> = {
  name: 'client',
  indexes: (client) => ownedKeys('client', client),
  guards: ({ codeDigest }) => (codeDigest ? [{ name: courierCodeGuard(codeDigest) }] : []),
};

export function externalIdGuard(companyId: string, externalId: string): string {
  return `account#${companyId}#${externalId}`;
}

export function badgeGuard(companyId: string, badgeId: string): string {
  return `badge#${companyId}#${normalizeBadge(badgeId)}`;
}

export const accounts: Kind<Account> = {
  name: 'account',
  indexes: (account) => ownedKeys('account', account),
  guards: ({ companyId, externalId, badgeId }) => [
    ...unique(
      externalId && externalIdGuard(companyId, externalId),
      'externalId',
      'belongs to another account',
    ),
    ...unique(badgeId && badgeGuard(companyId, badgeId), 'badgeId', 'belongs to another account'),
  ],
};
