import * as z from 'zod';
import { MANAGERS, ROLES } from '../../domain/access.ts';
import type { Tower } from '../../domain/network/site.ts';
import { findSite } from '../../services/network/sites.ts';
import {
  changeTower,
  createTower,
  deleteTower,
  findTower,
  listTowers,
} from '../../services/network/towers.ts';
import { type Route, route } from '../route.ts';
import { pageQuery, patchOf, text } from '../schemas/fields.ts';
import { entityView, pageOf, pick, showEntity, showPage } from '../schemas/views.ts';

const fields = { name: text(200) };

const view = entityView.extend({ ...fields, siteId: z.string() }).meta({ id: 'Tower' });

function show(tower: Tower): z.output<typeof view> {
  return { ...showEntity(tower), ...pick(tower, 'name', 'siteId') };
}

export const towerRoutes: Route[] = [
  route({
    method: 'POST',
    path: '/v1/sites/{id}/towers',
    name: 'createTower',
    summary: 'Add a tower to a site',
    roles: MANAGERS,
    find: findSite,
    body: z.strictObject(fields),
    response: view,
    status: 201,
    handle: async ({ tx, caller, subject, body }) =>
      show(await createTower(tx, caller, subject, body)),
  }),
  route({
    method: 'GET',
    path: '/v1/sites/{id}/towers',
    name: 'listTowers',
    summary: "List a site's towers",
    roles: ROLES,
    find: findSite,
    query: pageQuery,
    response: pageOf(view),
    handle: ({ subject, query }) => showPage(listTowers(subject, query), show),
  }),
  route({
    method: 'GET',
    path: '/v1/towers/{id}',
    name: 'getTower',
    summary: 'Read a tower',
    roles: ROLES,
    find: findTower,
    response: view,
    handle: ({ subject }) => show(subject),
  }),
  route({
    method: 'PATCH',
    path: '/v1/towers/{id}',
    name: 'changeTower',
    summary: 'Change a tower',
    roles: MANAGERS,
    find: findTower,
    body: patchOf(fields),
    response: view,
    handle: ({ tx, caller, subject, body }) => show(changeTower(tx, caller, subject, body)),
  }),
  route({
    method: 'DELETE',
    path: '/v1/towers/{id}',
    name: 'deleteTower',
    summary: 'Delete a tower that has no lockers',
    roles: MANAGERS,
    find: findTower,
    handle: ({ tx, caller, subject }) => deleteTower(tx, caller, subject),
  }),
];
