import { Duration } from 'aws-cdk-lib';
import type { Rule } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { DeadLetters, type DeadLettersProps } from './dead-letters.ts';
import type { Handler } from './handler.ts';

export interface WorkQueueProps extends DeadLettersProps {
  readonly consumer: Handler;
  /** Default 10. */
  readonly batchSize?: number;
  /** Default 5, which for a 30-second function span 4 × 3 = 12 minutes and so outlast a blip. */
  readonly tries?: number;
}

/** A queue, the function that works it off in batches, and its dead letters. */
export class WorkQueue extends Construct {
  readonly queue: Queue;
  private readonly deadLetters: DeadLetters;

  constructor(
    scope: Construct,
    id: string,
    { consumer, batchSize = 10, tries = 5, ...props }: WorkQueueProps,
  ) {
    super(scope, id);
    this.deadLetters = new DeadLetters(this, 'DeadLetters', props);
    this.queue = new Queue(this, 'Queue', {
      // Six timeouts, as Lambda advises, leave room for its own retries when it is throttled.
      visibilityTimeout: Duration.seconds(6 * consumer.timeout.toSeconds()),
      deadLetterQueue: { queue: this.deadLetters.queue, maxReceiveCount: tries },
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
    });
    consumer.function.addEventSource(
      new SqsEventSource(this.queue, { batchSize, reportBatchItemFailures: true }),
    );
  }

  feedFrom(rule: Rule): void {
    rule.addTarget(new SqsQueue(this.queue, { deadLetterQueue: this.deadLetters.queue }));
  }
}
