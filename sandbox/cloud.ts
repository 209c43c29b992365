import type { Activity } from './activity.ts';
import type { Iam, ServiceCaller } from './aws/iam.ts';
import type { AwsService } from './aws/service.ts';
import type { Clock } from './clock.ts';
import type { ControlRoute } from './control-route.ts';
import type { Faults } from './faults.ts';
import type { Store } from './store.ts';
import type { ResourceTypes } from './template/resolve.ts';
import type { Template } from './template/template.ts';
import type { Usage } from './usage.ts';

export interface Log {
  /** Appends a line to `logs/<source>.log`. */
  info(source: string, message: string): void;
  /** The same, and shows it on the terminal. */
  error(source: string, message: string): void;
}

/** What every emulated service stands on. */
export interface Ground {
  dataDir: string;
  template: Template;
  clock: Clock;
  activity: Activity;
  iam: Iam;
  usage: Usage;
  faults: Faults;
  store: Store;
  log: Log;
}

/** A service admitted by the target's own policy, or a role admitted by the role's policies. */
export type Caller = ServiceCaller | { roleArn: string };

export interface Functions {
  /** Throws an `AwsError` if the caller may not invoke, and the function's error if it fails. */
  invoke(functionArn: string, event: unknown, caller: Caller): Promise<unknown>;
  /** Queues the event, with Lambda's retries. Throws an `AwsError` if the caller may not invoke. */
  invokeAsync(functionArn: string, event: unknown, caller: Caller): void;
}

export interface Queues {
  /** Takes the queue's ARN or URL. Throws an `AwsError` if the caller may not send. */
  send(queue: string, body: string, caller: Caller): void;
}

/** Items are unmarshalled. Which images there are depends on the stream's view type. */
export interface ItemChange {
  eventName: 'INSERT' | 'MODIFY' | 'REMOVE';
  keys: Record<string, unknown>;
  newImage?: Record<string, unknown>;
  oldImage?: Record<string, unknown>;
}

export interface Tables {
  /** Hears of every change from now on, whatever the mappings filter. Settle awaits the result. */
  observe(listener: (change: ItemChange) => unknown): void;
  /** Every item whose string attributes equal these, unmarshalled. Neither metered nor faulted. */
  scan(where: Record<string, string>): Promise<Record<string, unknown>[]>;
}

export interface Cloud extends Ground {
  functions: Functions;
  queues: Queues;
  tables: Tables;
}

/** What a part of the sandbox adds to the whole. */
export interface Part {
  services?: AwsService[];
  routes?: ControlRoute[];
  stop?(): Promise<void> | void;
}

/** All that the sandbox needs to know of one AWS service. */
export interface Emulation {
  resources: ResourceTypes;
  start(cloud: Cloud): Part | Promise<Part>;
}
