import type { Stack } from 'aws-cdk-lib';
import { SHADOWS, towerTopic } from '../../functions/wiring.ts';

/** IoT Core fills this in only when the client id names a thing that has the certificate. */
const THING = `\${iot:Connection.Thing.ThingName}`;

const shadowTopic = (shadow: string, operation: string): string =>
  `$aws/things/${THING}/shadow/name/${shadow}/${operation}`;

/** No `update` of the command shadow: a tower that could write there could command itself. */
const SENDS = [
  towerTopic(THING, 'events'),
  towerTopic(THING, 'requests'),
  shadowTopic(SHADOWS.commands, 'get'),
  shadowTopic(SHADOWS.status, 'update'),
];

const HEARS = [
  towerTopic(THING, 'acks'),
  towerTopic(THING, 'answers'),
  shadowTopic(SHADOWS.commands, 'update/delta'),
  shadowTopic(SHADOWS.commands, 'get/accepted'),
  shadowTopic(SHADOWS.commands, 'get/rejected'),
];

/** One policy for every tower, which confines each to its own topics. IoT allows 2,048 bytes. */
export function towerPolicy(stack: Stack): object {
  const allow = (action: string, resource: string, names: string[]): object => ({
    Effect: 'Allow',
    Action: action,
    Resource: names.map((resourceName) =>
      stack.formatArn({ service: 'iot', resource, resourceName }),
    ),
  });
  return {
    Version: '2012-10-17',
    Statement: [
      {
        ...allow('iot:Connect', 'client', [THING]),
        Condition: { Bool: { 'iot:Connection.Thing.IsAttached': 'true' } },
      },
      allow('iot:Publish', 'topic', SENDS),
      allow('iot:Subscribe', 'topicfilter', HEARS),
      allow('iot:Receive', 'topic', HEARS),
    ],
  };
}
