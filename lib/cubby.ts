import type { Environment } from 'aws-cdk-lib';
import { Construct } from 'constructs';
import { DataStack } from './data-stack.ts';
import { type CubbyOptions, resolveOptions } from './options.ts';
import { ServiceStack } from './service-stack.ts';

export interface CubbyProps extends CubbyOptions {
  /** Default: the account and region of whoever deploys. */
  readonly env?: Environment;
}

/** One whole deployment: the stack that must never be lost, and the one that can be rebuilt. */
export class Cubby extends Construct {
  readonly data: DataStack;
  readonly service: ServiceStack;

  constructor(scope: Construct, id: string, { env, ...given }: CubbyProps) {
    super(scope, id);
    const options = resolveOptions(given);
    this.data = new DataStack(this, 'Data', { env, stackName: `cubby-${options.stage}-data` });
    this.service = new ServiceStack(this, 'Service', {
      env,
      stackName: `cubby-${options.stage}-service`,
      data: this.data,
      options,
    });
  }
}
