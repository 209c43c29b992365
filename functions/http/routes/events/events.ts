import * as z from 'zod';
import { READERS } from '../../../domain/access.ts';
import { spelledOut } from '../../../domain/event.ts';
import { listEvents } from '../../../services/events/feed.ts';
import { type Route, route } from '../../route.ts';
import { eventFilter, eventView } from '../../schemas/event.ts';
import { id, pageQuery } from '../../schemas/fields.ts';
import { pageOf, showPage } from '../../schemas/views.ts';

export const eventRoutes: Route[] = [
  route({
    method: 'GET',
    path: '/v1/events',
    name: 'listEvents',
    summary: 'Read the feed of events',
    roles: [...READERS, 'employee'],
    query: pageQuery.extend({
      reservationId: id.optional(),
      lockerId: id.optional(),
      type: eventFilter.optional(),
      order: z.enum(['oldest', 'newest']).default('oldest'),
    }),
    response: pageOf(eventView),
    handle: ({ caller, query }) => showPage(listEvents(caller, query), spelledOut),
  }),
];
