import { Duration, Stack } from 'aws-cdk-lib';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { CfnPolicy, CfnTopicRule } from 'aws-cdk-lib/aws-iot';
import { Construct } from 'constructs';
import { ENV, type TowerChannel, towerTopic } from '../../functions/wiring.ts';
import type { DataStack } from '../data-stack.ts';
import type { Alarms } from '../parts/alarms.ts';
import { DeadLetters } from '../parts/dead-letters.ts';
import { Handler } from '../parts/handler.ts';
import type { IotData } from '../parts/iot-data.ts';
import { towerPolicy } from './tower-policy.ts';

export interface DoorsProps {
  readonly data: DataStack;
  readonly iot: IotData;
  readonly alarms: Alarms;
  readonly currency: string;
}

/** What towers may do on IoT Core, and the function that hears them. */
export class Doors extends Construct {
  readonly policyName: string;
  private readonly tower: Handler;

  constructor(scope: Construct, id: string, { data, iot, alarms, currency }: DoorsProps) {
    super(scope, id);
    const policy = new CfnPolicy(this, 'Policy', { policyDocument: towerPolicy(Stack.of(this)) });
    this.policyName = policy.ref;

    this.tower = new Handler(this, 'Tower', {
      timeout: Duration.seconds(30),
      memoryMegabytes: 1024,
      environment: { [ENV.currency]: currency },
    });
    this.tower.useTable(data.table, 'write');
    this.tower.useSecret(ENV.keysSecretArn, data.keysSecret);
    iot.grantCommands(this.tower);
    iot.grantReplies(this.tower);

    // A request holds a code in plain text, so a failed one must not be stored: the function has
    // no failure destination and the requests rule no error action. Nothing is lost, because
    // towers resend events until acknowledged, and Lambda's first retry, a minute later, would
    // find a request already stale.
    this.tower.function.configureAsyncInvoke({
      retryAttempts: 0,
      maxEventAge: Duration.minutes(1),
    });
    this.listen('RequestsRule', 'requests');
    this.listen('EventsRule', 'events', this.keepFailures(alarms));
    alarms.add(this, 'Alarm', {
      metric: this.tower.function.metricErrors(),
      runbook: 'Tower function failing',
    });
  }

  private listen(
    id: string,
    channel: TowerChannel,
    errorAction?: CfnTopicRule.ActionProperty,
  ): void {
    // The payload is nested, so that none of its fields can pass for `towerId` or `channel`.
    const fields = `* AS message, topic(2) AS towerId, '${channel}' AS channel`;
    const rule = new CfnTopicRule(this, id, {
      topicRulePayload: {
        awsIotSqlVersion: '2016-03-23',
        sql: `SELECT ${fields} FROM '${towerTopic('+', channel)}'`,
        actions: [{ lambda: { functionArn: this.tower.function.functionArn } }],
        errorAction,
      },
    });
    this.tower.function.addPermission(id, {
      principal: new ServicePrincipal('iot.amazonaws.com'),
      sourceArn: rule.attrArn,
    });
  }

  private keepFailures(alarms: Alarms): CfnTopicRule.ActionProperty {
    const { queue } = new DeadLetters(this, 'DeadLetters', {
      alarms,
      runbook: 'Tower events not handed over',
    });
    const role = new Role(this, 'ErrorRole', {
      assumedBy: new ServicePrincipal('iot.amazonaws.com'),
    });
    queue.grant(role, 'sqs:SendMessage');
    return { sqs: { queueUrl: queue.queueUrl, roleArn: role.roleArn } };
  }
}
