import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { rule, startRig, TOWER_POLICY, temporaryDirectory } from './rig.ts';

describe('the 20 shadow requests a second', () => {
  async function startSpent() {
    const rig = await startRig();
    const realTime = vi.spyOn(performance, 'now').mockReturnValue(0);
    onTestFinished(() => realTime.mockRestore());
    const update = (thing = 'twr_a', name = 'commands') =>
      rig.call('POST', `/things/${thing}/shadow?name=${name}`, { state: { desired: { a: 1 } } });
    const spend = (count) => {
      for (let page = 0; page < count; page++) update('twr_a', `codes-${page}`);
    };
    spend(20);
    return { ...rig, realTime, update, spend };
  }
  const throttled = expect.objectContaining({ name: 'ThrottlingException', status: 429 });

  test("are shared by a thing's shadows, and not by things", async () => {
    const { update } = await startSpent();
    expect(update).toThrow(throttled);
    expect(update('twr_b').version).toBe(1);
  });

  test('come back as real time passes, and a refused one has changed nothing', async () => {
    const { update, spend, realTime } = await startSpent();
    expect(update).toThrow(throttled);
    realTime.mockReturnValue(500);
    spend(9);
    expect(update().version).toBe(1);
    expect(update).toThrow(throttled);
  });

  test('come back when the clock is advanced', async () => {
    const { update, spend, cloud } = await startSpent();
    await cloud.clock.advance(1);
    spend(20);
    expect(update).toThrow(throttled);
  });

  test('are refused over MQTT on the rejected topic', async () => {
    const { connect, settle } = await startSpent();
    const { client, heard } = await connect('twr_a');
    await client.subscribeAsync('$aws/things/twr_a/shadow/name/+/get/rejected', { qos: 1 });
    const topic = '$aws/things/twr_a/shadow/name/codes-0/get';
    await client.publishAsync(topic, '{"clientToken":"t"}', { qos: 1 });
    await settle();
    expect(heard).toMatchObject([[`${topic}/rejected`, { code: 429, clientToken: 't' }]]);
  });
});

describe('presence', () => {
  const resources = [TOWER_POLICY, rule('presence', "SELECT * FROM '$aws/events/presence/+/+'")];
  const heard = (rig) => rig.eventsOf('presence').map((e) => `${e.eventType} ${e.versionNumber}`);

  async function visit(rig) {
    const { closed } = await rig.connect('twr_a');
    rig.call('DELETE', '/connections/twr_a');
    await closed;
    await rig.settle();
  }

  test.each([
    [59, 1],
    [60, 0],
  ])('after %i minutes away has the version %i', async (minutes, version) => {
    const rig = await startRig({ resources });
    await visit(rig);
    await rig.cloud.clock.advance(minutes * 60_000);
    await visit(rig);
    expect(heard(rig).slice(2)).toEqual([`connected ${version}`, `disconnected ${version}`]);
  });

  test('goes on counting after a restart', async () => {
    const dataDir = temporaryDirectory();
    const before = await startRig({ resources, dataDir });
    await before.connect('twr_a');
    await before.stop();
    const after = await startRig({ resources, dataDir });
    await visit(after);
    expect(heard(after)).toEqual(['connected 1', 'disconnected 1']);
  });

  test('is repeated and reordered under faults, but never lost', async () => {
    const rig = await startRig({ resources });
    rig.cloud.faults.configure({ seed: 1, rate: 1 });
    const versions = [0, 1, 2, 3, 4];
    for (const _ of versions) await visit(rig);
    await rig.cloud.clock.advance(60_000);
    const inOrder = versions.flatMap((n) => [`connected ${n}`, `disconnected ${n}`]);
    expect(heard(rig).length).toBeGreaterThan(inOrder.length);
    expect(new Set(heard(rig))).toEqual(new Set(inOrder));
    expect([...new Set(heard(rig))]).not.toEqual(inOrder);
  });
});
