import * as z from 'zod';
import { openings } from '../../../adapters/items/reservations.ts';
import type { Transaction } from '../../../adapters/table/transaction.ts';
import { READERS } from '../../../domain/access.ts';
import type { Access } from '../../../domain/offices/audit.ts';
import { lapse, OPENING_STATUSES, openingStatus } from '../../../domain/reservations/opening.ts';
import { toIso } from '../../../domain/time.ts';
import { listAccesses } from '../../../services/offices/audit.ts';
import { type Route, route } from '../../route.ts';
import { id, moment, pageQuery } from '../../schemas/fields.ts';
import { pageOf, pick, showPage, time } from '../../schemas/views.ts';

const result = z.enum(['granted', 'refused']);
const known = z.string().optional();

export const accessView = z
  .object({
    id: z.string(),
    at: time,
    result,
    refusal: known,
    door: z.enum(OPENING_STATUSES).optional().meta({ description: 'What the door then did.' }),
    via: z.enum(['api', 'keypad', 'badge', 'link']),
    offline: z.boolean().optional(),
    purpose: known,
    reason: known,
    accountId: known,
    clientId: known,
    reservationId: known,
    lockerId: known,
    towerId: known,
    siteId: z.string(),
  })
  .meta({ id: 'Access' });

export async function showAccess(
  tx: Transaction,
  access: Access,
): Promise<z.output<typeof accessView>> {
  const opening = await tx.get(openings, access.openingId);
  return {
    ...pick(access, 'id', 'result', 'refusal', 'via', 'offline', 'purpose', 'reason'),
    ...pick(access, 'accountId', 'clientId', 'reservationId', 'lockerId', 'towerId', 'siteId'),
    at: toIso(access.createdAt),
    door: opening && openingStatus(lapse(opening, tx.now)),
  };
}

export const auditRoutes: Route[] = [
  route({
    method: 'GET',
    path: '/v1/audit',
    name: 'listAccesses',
    summary: 'List who was let into which locker, and who was refused',
    roles: [...READERS, 'employee'],
    query: pageQuery.extend({
      lockerId: id.optional(),
      accountId: id.optional(),
      siteId: id.optional(),
      result: result.optional(),
      from: moment.optional(),
      until: moment.optional(),
      order: z.enum(['oldest', 'newest']).default('oldest'),
    }),
    response: pageOf(accessView),
    handle: ({ tx, caller, query }) =>
      showPage(listAccesses(caller, query), (each) => showAccess(tx, each)),
  }),
];
