import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createCubbyClient, dataOf, type Schemas } from 'cubby/client';

const { url, admin } = JSON.parse(readFileSync('.cubby/data/sandbox.json', 'utf8'));
const cubby = createCubbyClient({ url, ...admin });

const sites: Schemas['Site'][] = (await dataOf(cubby.GET('/v1/sites'))).items;
assert.ok(sites.some(({ name }) => name === 'Imported Kiosk'));

// @ts-expect-error A site needs a time zone, which the types know as well as the API.
const { error } = await cubby.POST('/v1/sites', { body: { name: 'Nowhere' } });
assert.equal(error?.errors?.[0]?.path, 'timeZone');
