import * as z from 'zod';
import { BOOKERS, ROLES } from '../../domain/access.ts';
import {
  lapse,
  OPENING_STATUSES,
  type Opening,
  openingStatus,
  PURPOSES,
} from '../../domain/reservations/opening.ts';
import { toIso } from '../../domain/time.ts';
import { findReservation } from '../../services/reservations/find.ts';
import { findOpening, openByApi } from '../../services/reservations/open.ts';
import { type Route, route } from '../route.ts';
import { entityView, pick, showEntity, time } from '../schemas/views.ts';

const status = z.enum(OPENING_STATUSES);

const view = entityView
  .extend({
    reservationId: z.string().optional(),
    purpose: z.string(),
    via: z.string(),
    status: status.meta({ description: 'That of the slowest door.' }),
    expiresAt: time,
    doors: z.array(z.object({ lockerId: z.string(), towerId: z.string(), door: z.int(), status })),
  })
  .meta({ id: 'Opening' });

function show(stored: Opening, now: number): z.output<typeof view> {
  const opening = lapse(stored, now);
  return {
    ...showEntity(opening),
    ...pick(opening, 'reservationId', 'purpose', 'via', 'doors'),
    status: openingStatus(opening),
    expiresAt: toIso(opening.expiresAt),
  };
}

export const openingRoutes: Route[] = [
  route({
    method: 'POST',
    path: '/v1/reservations/{id}/open',
    name: 'openReservation',
    summary: "Unlock the reservation's doors. Its status then follows what they do",
    roles: ['admin', ...BOOKERS, 'courier'],
    find: findReservation,
    body: z.strictObject({ purpose: z.enum(PURPOSES) }),
    response: view,
    status: 202,
    handle: async ({ tx, caller, subject, body }) =>
      show(await openByApi(tx, caller, subject, body.purpose), tx.now),
  }),
  route({
    method: 'GET',
    path: '/v1/openings/{id}',
    name: 'getOpening',
    summary: 'See what came of an opening',
    roles: ROLES,
    find: findOpening,
    response: view,
    handle: ({ tx, subject }) => show(subject, tx.now),
  }),
];
