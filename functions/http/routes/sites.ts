import * as z from 'zod';
import { MANAGERS, ROLES } from '../../domain/access.ts';
import { SITE_STATUSES } from '../../domain/network/site.ts';
import { availabilityAt } from '../../services/network/availability.ts';
import {
  changeSite,
  createSite,
  deleteSite,
  findSite,
  listSites,
} from '../../services/network/sites.ts';
import { type Route, route } from '../route.ts';
import { moment, pageQuery, patchOf } from '../schemas/fields.ts';
import { showSite, siteFields, siteView } from '../schemas/site.ts';
import { pageOf, showPage } from '../schemas/views.ts';

export const siteRoutes: Route[] = [
  route({
    method: 'POST',
    path: '/v1/sites',
    name: 'createSite',
    summary: "Create a site: a public one for an admin, else the company's own",
    roles: MANAGERS,
    body: z.strictObject(siteFields),
    response: siteView,
    status: 201,
    handle: ({ tx, caller, body }) => showSite(createSite(tx, caller, body), caller),
  }),
  route({
    method: 'GET',
    path: '/v1/sites',
    name: 'listSites',
    summary: "List the public sites and the company's own",
    roles: ROLES,
    query: pageQuery.extend({
      status: z.enum(SITE_STATUSES).optional(),
      externalId: siteFields.externalId,
    }),
    response: pageOf(siteView),
    handle: ({ caller, query }) =>
      showPage(listSites(caller, query), (site) => showSite(site, caller)),
  }),
  route({
    method: 'GET',
    path: '/v1/sites/{id}',
    name: 'getSite',
    summary: 'Read a site',
    roles: ROLES,
    find: findSite,
    response: siteView,
    handle: ({ caller, subject }) => showSite(subject, caller),
  }),
  route({
    method: 'PATCH',
    path: '/v1/sites/{id}',
    name: 'changeSite',
    summary: 'Change a site',
    roles: MANAGERS,
    find: findSite,
    body: patchOf(siteFields),
    response: siteView,
    handle: ({ tx, caller, subject, body }) =>
      showSite(changeSite(tx, caller, subject, body), caller),
  }),
  route({
    method: 'DELETE',
    path: '/v1/sites/{id}',
    name: 'deleteSite',
    summary: 'Delete a site that has no towers',
    roles: MANAGERS,
    find: findSite,
    handle: ({ tx, caller, subject }) => deleteSite(tx, caller, subject),
  }),
  route({
    method: 'GET',
    path: '/v1/sites/{id}/availability',
    name: 'getAvailability',
    summary: 'Count the lockers that are open to the caller and free for a span',
    roles: ROLES,
    find: findSite,
    query: z.strictObject({ from: moment.optional(), until: moment.optional() }),
    response: z.object({
      sizes: z.array(z.object({ size: z.string(), total: z.int(), available: z.int() })),
    }),
    handle: async ({ tx, caller, subject, query }) => ({
      sizes: await availabilityAt(tx, caller, subject, query),
    }),
  }),
];
