import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import {
  admin,
  advance,
  advanceTo,
  caller,
  control,
  DAY,
  expectProblem,
  send,
  settle,
} from '../support/api.ts';
import { sandbox } from '../support/sandbox.ts';
import { usd } from '../support/world.ts';

vi.mock('../support/sandbox.ts', async () =>
  (await import('../support/own-sandbox.ts')).ownSandbox({ clock: '2026-01-01T00:00:00Z' }),
);

const { now, keys, revoked, parcels, offices, items } = JSON.parse(
  readFileSync(new URL('format-1.json', import.meta.url), 'utf8'),
);

const TYPES =
  `access account action address agenda alias answer attempt bearer books catalogue census charge client
  company delivery desk endpoint event export followers guard health import journal keypad lingering link locker mention
  messaging opening pace payment refused resend reservation revocation sending shipment site statement subscription tally
  tower vacancy webhook`.split(/\s+/);

describe('a table written in format 1', () => {
  const [seller, owner] = [caller(parcels.seller), caller(offices.owner)];
  const present = async ({ towerId }, how, body) =>
    (await control('POST', `/towers/${towerId}/${how}`, body)).opened;
  const type = (code) => present(parcels, 'keypad', { code });

  beforeAll(async () => {
    await control('PUT', '/secrets/KeysSecret', keys);
    await advanceTo(now);
    // Writing a tower connects it, and writing an event relays it, so they wait for the rest.
    const turn = ({ item }) => ['tower', 'event'].indexOf(item);
    await control('PUT', '/table', { items: items.toSorted((a, b) => turn(a) - turn(b)) });
  });

  it('has every type of item', () => {
    expect([...new Set(items.map(({ item }) => item))].toSorted()).toEqual(TYPES);
  });

  it('still knows its revoked tokens, idempotency keys, links, aliases and statements', async () => {
    const { reserved } = parcels.reservations;
    expectProblem(
      await send('GET', '/v1/me', { headers: { authorization: `Bearer ${revoked}` } }),
      401,
      'INVALID_TOKEN',
    );
    const again = {
      kind: 'parcel',
      siteId: reserved.siteId,
      items: reserved.items,
      reference: 'R-1',
    };
    expect(await seller.post('/v1/reservations', again, { 'idempotency-key': 'once' })).toEqual(
      reserved,
    );
    expect((await send('GET', parcels.link)).body).toContain('Collect your parcel');
    expect((await seller.get(`/api/v1/locker-open-requests/${parcels.harborRequestId}`)).id).toBe(
      parcels.harborRequestId,
    );
    expect(await seller.all('/v1/statements')).toHaveLength(1);
  });

  it('carries every reservation to its end', async () => {
    const { expired, stored, unpaid, reserved, pending, shipped } = parcels.reservations;
    const act = ({ id }, action, body?) =>
      seller.post(`/v1/reservations/${id}/${action}`, body).then(settle);
    await act(expired, 'open', { purpose: 'removal' });
    await act(unpaid, 'payments', { amount: usd(900), reference: 'P-2' });
    await act(pending, 'confirm');
    for (const { codes } of [reserved, pending, shipped]) await type(codes.dropoff);
    for (const { codes } of [stored, unpaid, reserved, pending, shipped]) await type(codes.pickup);
    for (const badgeId of offices.badges)
      expect(await present(offices, 'badge', { badgeId })).toHaveLength(1);
    await owner.post(`/v1/reservations/${offices.reservations.permanent.id}/release`);
    await advance(45 * DAY);

    const statuses = Object.entries({ ...parcels.reservations, ...offices.reservations }).map(
      async ([name, { id }]) => [name, (await admin.get(`/v1/reservations/${id}`)).status],
    );
    const collected = [
      'stored',
      'unpaid',
      'reserved',
      'pending',
      'shipped',
      'permanent',
      'day',
    ].map((name) => [name, 'collected']);
    expect(Object.fromEntries(await Promise.all(statuses))).toEqual({
      ...Object.fromEntries(collected),
      expired: 'removed',
      abandoned: 'cancelled',
    });
    // Five days of one locker and two days of two, at $5, less the $5 paid.
    expect((await seller.get(`/v1/accounts/${parcels.accountId}`)).balance).toEqual(usd(4000));
    expect(await admin.get('/v1/fleet')).toMatchObject({ total: 9, available: 9 });
    expect(sandbox.errors).toEqual([]);
  });
});
