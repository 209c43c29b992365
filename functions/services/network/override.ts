import { newId } from '../../adapters/ids.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, forbidden, owns } from '../../domain/access.ts';
import type { Locker } from '../../domain/network/locker.ts';
import type { Opening } from '../../domain/reservations/opening.ts';
import { emitLocker } from '../events/emit.ts';
import { audit } from '../offices/audit.ts';
import { assertReachable, issueOpening } from '../towers/commands.ts';

/** Staff open a door whatever it holds. That is recorded, and changes no reservation. */
export async function overrideLock(
  tx: Transaction,
  caller: Caller,
  locker: Locker,
  reason: string,
): Promise<Opening> {
  if (!owns(caller, locker)) throw forbidden('Only an admin can open a shared locker this way.');
  await assertReachable(tx, [locker]);
  const { clientId } = caller;
  const { companyId, siteId, occupant } = locker;
  const id = newId('opn', tx.now);
  const data = { openingId: id, clientId, reason, reservationId: occupant };
  emitLocker(tx, locker, { type: 'locker.overridden', data });
  const where = { companyId, siteId, towerId: locker.towerId, lockerId: locker.id };
  audit(tx, {
    ...where,
    clientId,
    reason,
    via: 'api',
    purpose: 'override',
    result: 'granted',
    openingId: id,
  });
  const request = { id, purpose: 'override', via: 'api', clientId, companyId, siteId } as const;
  return issueOpening(tx, request, [locker]);
}
