import { RemovalPolicy, type Stack } from 'aws-cdk-lib';
import { LogGroup } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';

const RETENTION = 'cubby:logRetentionDays';

/** For every `logGroup` in the stack. The CDK takes context only before a stack has children. */
export function keepLogs(stack: Stack, days: number): void {
  stack.node.setContext(RETENTION, days);
}

/** Logs are for finding faults; the lasting record is the table's events. */
export function logGroup(scope: Construct, id: string): LogGroup {
  return new LogGroup(scope, id, {
    retention: scope.node.getContext(RETENTION),
    removalPolicy: RemovalPolicy.DESTROY,
  });
}
