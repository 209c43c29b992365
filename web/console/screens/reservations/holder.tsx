import type { VNode } from 'preact';
import { isOneOf, READERS, useMe } from '../../api/me.ts';
import type { Reservation } from '../../api/types.ts';
import { Name } from '../../parts/name.tsx';

/** Whom a reservation is for, as far as the role may know. */
export function Holder({ of: { accountId, recipient } }: { of: Reservation }): VNode {
  if (isOneOf(useMe(), READERS) && accountId) return <Name of="accounts" id={accountId} />;
  return <span>{recipient?.name ?? '—'}</span>;
}
