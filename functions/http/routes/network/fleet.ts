import * as z from 'zod';
import { loadSizes } from '../../../adapters/items/sizes.ts';
import { transact } from '../../../adapters/table/transact.ts';
import { READERS } from '../../../domain/access.ts';
import { fleetOf } from '../../../services/network/fleet.ts';
import { json } from '../../response.ts';
import { type Route, route } from '../../route.ts';
import { id, pageQuery } from '../../schemas/fields.ts';

const figures = z.object({
  total: z.int(),
  available: z.int(),
  inUse: z.int(),
  maintenance: z.int(),
  utilization: z.number().meta({ description: 'inUse over total, from 0 to 1.' }),
});

const zone = figures.extend({ zone: z.string().nullable() });
const site = figures.extend({ siteId: z.string(), name: z.string(), zones: z.array(zone) });

export const fleetRoutes: Route[] = [
  route({
    method: 'GET',
    path: '/v1/fleet',
    name: 'getFleet',
    summary: "Count the network's lockers, or the company's own, overall and by site and zone",
    roles: READERS,
    query: pageQuery.extend({
      limit: pageQuery.shape.limit.unwrap().default(1000).meta({ description: 'Of sites.' }),
      siteId: id.optional(),
    }),
    response: figures.extend({ sites: z.array(site), nextCursor: z.string().nullable() }),
    handle: ({ tx, caller, query }) => fleetOf(tx, caller, query),
  }),
  {
    method: 'GET',
    path: '/health',
    name: 'getHealth',
    summary: 'Answer 200 if the API can read its table',
    response: z.object({ status: z.literal('ok') }),
    status: 200,
    serve: () => transact(loadSizes).then(() => json(200, { status: 'ok' })),
  },
];
