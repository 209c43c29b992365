import { expect, test } from 'vitest';
import { rule, START, startRig, TOWER_POLICY, temporaryDirectory } from './rig.ts';

const URL = '/things/twr_a/shadow?name=commands';
const TOPIC = '$aws/things/twr_a/shadow/name/commands';
const SECONDS = START / 1000;

async function startShadow(options = {}) {
  const resources = [
    TOWER_POLICY,
    rule('documents', `SELECT * FROM '${TOPIC}/update/documents'`),
    rule('delta', `SELECT * FROM '${TOPIC}/update/delta'`),
  ];
  const rig = await startRig({ resources, ...options });
  const update = (state, more = {}) => rig.call('POST', URL, { state, ...more });
  return { ...rig, update, get: () => rig.call('GET', URL) };
}

const refusal = (status) => expect.objectContaining({ status });

test('updates merge objects, replace arrays and delete by null', async () => {
  const { update, get } = await startShadow();
  update({ desired: { unlock: { a: { doors: [1, 2] }, b: { doors: [3] } } } });
  update({ desired: { unlock: { a: { doors: [4] }, b: null, c: { x: 1, y: null } } } });
  expect(get().state.desired).toEqual({ unlock: { a: { doors: [4] }, c: { x: 1 } } });
  expect(get().version).toBe(2);
});

test('the delta holds all that differs from reported, and only that', async () => {
  const { update, settle, eventsOf } = await startShadow();
  update({ desired: { a: 1, deep: { b: 2, c: 3 } }, reported: { deep: { b: 2 }, extra: true } });
  update({ desired: { d: 4 } });
  update({ reported: { a: 1, deep: { c: 3 }, d: 4 } });
  await settle();
  expect(eventsOf('delta').map(({ state, version }) => [version, state])).toEqual([
    [1, { a: 1, deep: { c: 3 } }],
    [2, { a: 1, deep: { c: 3 }, d: 4 }],
  ]);
});

test('clearing the last command leaves no delta', async () => {
  const { update, get } = await startShadow();
  update({ desired: { unlock: { a: { doors: [1] } } } });
  update({ desired: { unlock: { a: null } } });
  expect(get().state).toEqual({});
});

test('each update publishes the documents before and after, with times per field', async () => {
  const { update, settle, eventsOf, cloud } = await startShadow();
  update({ desired: { a: 1 } });
  await cloud.clock.advance(5000);
  update({ desired: { b: 2 } }, { clientToken: 'mine' });
  await settle();
  const [first, second] = eventsOf('documents');
  expect(first.previous).toBeUndefined();
  expect(second).toEqual({
    previous: first.current,
    current: {
      state: { desired: { a: 1, b: 2 } },
      metadata: { desired: { a: { timestamp: SECONDS }, b: { timestamp: SECONDS + 5 } } },
      version: 2,
    },
    timestamp: SECONDS + 5,
    clientToken: 'mine',
  });
});

test.each([
  ['a stale version', 409, { desired: { b: 1 } }, { version: 7 }],
  ['a merged state over 8 KB', 413, { desired: { b: 'x'.repeat(4200) } }, {}],
  ['no state', 400, undefined, {}],
  ['an unknown section', 400, { wished: {} }, {}],
  ['a section that is not an object', 400, { desired: 3 }, {}],
  ['null in an array', 400, { desired: { b: [null] } }, {}],
  ['nine levels', 400, { desired: { b: [[[[[[[[1]]]]]]]] } }, {}],
  ['a long client token', 400, { desired: {} }, { clientToken: 'x'.repeat(65) }],
])('an update with %s is refused with %i and changes nothing', async (_, status, state, more) => {
  const { update, get } = await startShadow();
  update({ desired: { a: 'x'.repeat(4000) } });
  const before = get();
  expect(() => update(state, more)).toThrow(refusal(status));
  expect(get()).toEqual(before);
});

test('a deleted shadow is not found, and its version carries on for 48 hours', async () => {
  const { update, get, call, cloud } = await startShadow();
  update({ desired: { a: 1 } });
  call('DELETE', URL);
  expect(get).toThrow(refusal(404));
  expect(update({ desired: { b: 1 } }).version).toBe(2);
  expect(get().state.desired).toEqual({ b: 1 });
  call('DELETE', URL);
  await cloud.clock.advance(49 * 3600 * 1000);
  expect(update({ desired: { b: 1 } }).version).toBe(1);
});

test('a get over MQTT is answered on rejected or accepted, with its client token', async () => {
  const { update, connect, settle } = await startShadow();
  const { client, heard } = await connect('twr_a');
  await client.subscribeAsync([`${TOPIC}/get/accepted`, `${TOPIC}/get/rejected`], { qos: 1 });
  const ask = async (clientToken) => {
    await client.publishAsync(`${TOPIC}/get`, JSON.stringify({ clientToken }), { qos: 1 });
    await settle();
  };
  await ask('first');
  update({ desired: { a: 1 } });
  await ask('second');
  expect(heard).toMatchObject([
    [`${TOPIC}/get/rejected`, { code: 404, clientToken: 'first' }],
    [`${TOPIC}/get/accepted`, { state: { delta: { a: 1 } }, version: 1, clientToken: 'second' }],
  ]);
});

test('shadows outlive a restart', async () => {
  const dataDir = temporaryDirectory();
  const first = await startShadow({ dataDir });
  first.update({ desired: { a: 1 } });
  const before = first.get();
  await first.stop();
  expect((await startShadow({ dataDir })).get()).toEqual(before);
});
