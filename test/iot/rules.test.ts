import { describe, expect, test } from 'vitest';
import { parseQuery } from '../../sandbox/iot/sql.ts';
import { rule, startRig, TOWER_POLICY } from './rig.ts';

describe('IoT SQL', () => {
  const payload = { a: 1, deep: { b: 2 } };
  const message = { topic: 'cubby/twr_a/events', payload, timestamp: 5 };

  test.each([
    ['*', payload],
    ['* AS message, topic(2) AS id', { message: payload, id: 'twr_a' }],
    ['a, deep.b, missing, deep.b as c', { a: 1, b: 2, c: 2 }],
    ["'x, y AS z' AS text, timestamp() AS at", { text: 'x, y AS z', at: 5 }],
    ['topic() AS topic, topic(9) AS none', { topic: 'cubby/twr_a/events' }],
  ])('SELECT %s', (list, expected) => {
    expect(parseQuery(`SELECT ${list} FROM '#'`).select(message)).toStrictEqual(expected);
  });

  test.each([
    ['cubby/+/events', 'cubby/a/events', true],
    ['cubby/+/events', 'cubby/a/b/events', false],
    ['cubby/+/events', 'cubby/a/requests', false],
    ['cubby/#', 'cubby/a/events', true],
    ['#', '$aws/events/presence/connected/a', false],
  ])('%s against %s is %s', (filter, topic, expected) => {
    expect(parseQuery(`SELECT * FROM '${filter}'`).matches(topic)).toBe(expected);
  });

  test.each([
    "SELECT * FROM 'a' WHERE b = 'c'",
    "SELECT newuuid() AS id FROM 'a'",
    "SELECT a + 1 AS b FROM 'a'",
    "SELECT true AS b FROM 'a'",
    "SELECT topic(2) FROM 'a'",
  ])('%s is refused', (sql) => {
    expect(() => parseQuery(sql)).toThrow('does not implement this IoT SQL');
  });
});

describe('topic rules', () => {
  const SQL = "SELECT * FROM 'news'";

  test('a rule invokes its function as IoT, under its own ARN', async () => {
    const news = rule('news', SQL);
    const rig = await startRig({ resources: [news, rule('off', SQL, { RuleDisabled: true })] });
    rig.call('POST', '/topics/news', { a: 1 });
    await rig.settle();
    const caller = { service: 'iot.amazonaws.com', sourceArn: news.arn };
    expect(rig.invocations).toEqual([{ functionArn: 'news', event: { a: 1 }, caller }]);
    expect(rig.cloud.usage.report().iot).toMatchObject({ messages: 1, rules: 1, actions: 1 });
  });

  test('a refused action goes to the error action with the original payload', async () => {
    const ErrorAction = { Sqs: { QueueUrl: 'dead', RoleArn: 'role' } };
    const invoke = () => {
      throw new Error('denied');
    };
    const rig = await startRig({ resources: [rule('news', SQL, { ErrorAction })], invoke });
    rig.call('POST', '/topics/news', { a: 1 });
    await rig.settle();
    expect(rig.queued).toMatchObject([{ queue: 'dead', caller: { roleArn: 'role' } }]);
    expect(JSON.parse(rig.queued[0].body)).toEqual({
      ruleName: 'news',
      topic: 'news',
      base64OriginalPayload: btoa('{"a":1}'),
      failures: [{ failedAction: 'LambdaAction', failedResource: 'news', errorMessage: 'denied' }],
    });
  });

  test.each([
    [{ Actions: [{ Sns: {} }] }, 'does not implement the rule action'],
    [{ AwsIotSqlVersion: undefined }, 'only IoT SQL 2016-03-23'],
  ])('a rule with %j stops the start', async (more, message) => {
    await expect(startRig({ resources: [rule('news', SQL, more)] })).rejects.toThrow(message);
  });

  test('under faults messages come late or twice, and all of them come', async () => {
    const rig = await startRig({ resources: [rule('news', SQL)] });
    rig.cloud.faults.configure({ seed: 1, rate: 1 });
    for (let n = 0; n < 20; n++) rig.call('POST', '/topics/news', { n });
    await rig.settle();
    expect(rig.invocations.length).toBeLessThan(20);
    await rig.cloud.clock.advance(60_000);
    expect(rig.invocations.length).toBeGreaterThan(20);
    expect(new Set(rig.eventsOf('news').map(({ n }) => n)).size).toBe(20);
  });
});

test('a connection and its end share a presence version, and the next has a higher one', async () => {
  const presence = rule('presence', "SELECT * FROM '$aws/events/presence/+/twr_a'");
  const rig = await startRig({ resources: [TOWER_POLICY, presence] });
  await rig.connect('twr_a');
  await rig.connect('twr_a');
  await rig.settle();
  expect(rig.eventsOf('presence').map((e) => [e.clientId, e.eventType, e.versionNumber])).toEqual([
    ['twr_a', 'connected', 0],
    ['twr_a', 'disconnected', 0],
    ['twr_a', 'connected', 1],
  ]);
});
