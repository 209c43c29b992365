import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Principal } from '../aws/endpoint.ts';
import type { PolicyDocument } from '../aws/iam.ts';
import { AwsError } from '../aws/service.ts';
import type { Caller, Ground } from '../cloud.ts';
import { describeError } from '../log.ts';
import type { ResourceTypes } from '../template/resolve.ts';
import { arn, type Resource } from '../template/template.ts';
import { functionEnvironment } from './environment.ts';
import { FunctionError, type Launch } from './instance.ts';
import { Pool } from './pool.ts';

interface FunctionProperties {
  Code: { S3Key?: string };
  Handler: string;
  Role: string;
  Timeout?: number;
  MemorySize?: number;
  Environment?: { Variables?: Record<string, string> };
}

interface PermissionProperties {
  FunctionName: string;
  Action: string;
  Principal: string;
  SourceArn?: string;
}

interface Deployed extends Principal {
  arn: string;
  name: string;
  gigabytes: number;
  policies: PolicyDocument[];
  pool: Pool;
}

export const lambdaResources: ResourceTypes = {
  'AWS::Lambda::Function': {
    nameProperty: 'FunctionName',
    identify: ({ name }) => ({ arn: arn('lambda', `function:${name}`) }),
  },
  'AWS::Lambda::Permission': {},
  'AWS::Lambda::EventInvokeConfig': {},
  'AWS::Lambda::EventSourceMapping': {},
};

/** Of a synchronous request, and of its response. */
export const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;

/** Runs the assembly's bundles. Functions are known by name or by ARN. */
export class Lambda {
  readonly #ground: Ground;
  readonly #launch: Launch | undefined;
  readonly #byAccessKey = new Map<string, Deployed>();
  #open = (): void => {};
  readonly #opened = new Promise<void>((resolve) => {
    this.#open = resolve;
  });
  #stopped = false;

  constructor(ground: Ground, assembly: string, endpoint: string, launch?: Launch) {
    this.#ground = ground;
    this.#launch = launch;
    rmSync(join(ground.dataDir, 'bundles'), { recursive: true, force: true });
    for (const resource of ground.template.ofType<FunctionProperties>('AWS::Lambda::Function')) {
      const accessKeyId = `SANDBOX${this.#byAccessKey.size}`;
      const variables = resource.properties.Environment?.Variables ?? {};
      const environment = functionEnvironment(variables, endpoint, accessKeyId);
      this.#byAccessKey.set(accessKeyId, this.#deploy(resource, assembly, environment));
    }
  }

  /** Work left over from the last run waits for this, so that it finds every service up. */
  open(): void {
    this.#open();
  }

  principalOf(accessKeyId: string): Principal | undefined {
    const deployed = this.#byAccessKey.get(accessKeyId.replace(/-\d+$/, ''));
    return deployed && { ...deployed, invocation: deployed.pool.invocationOf(accessKeyId) };
  }

  find(nameOrArn: string): Deployed {
    for (const each of this.#byAccessKey.values()) {
      if (each.name === nameOrArn || each.arn === nameOrArn) return each;
    }
    throw new AwsError('ResourceNotFoundException', `Function not found: ${nameOrArn}`, 404);
  }

  authorize(nameOrArn: string, caller: Caller): void {
    const { arn, policies } = this.find(nameOrArn);
    const need = { action: 'lambda:InvokeFunction', resource: arn };
    if ('roleArn' in caller) this.#ground.iam.authorize(caller.roleArn, [need]);
    else this.#ground.iam.authorizeService(caller, policies, need);
  }

  /** Runs the function for a caller that has been authorized. */
  async run(nameOrArn: string, event: unknown): Promise<unknown> {
    const { activity, usage, log } = this.#ground;
    const { pool, label, gigabytes, scheduled: idle } = this.find(nameOrArn);
    const payload = JSON.stringify(event);
    if (Buffer.byteLength(payload) > MAX_PAYLOAD_BYTES) {
      throw new AwsError('RequestEntityTooLargeException', 'The event is over 6 MB.', 413);
    }
    const end = activity.begin();
    try {
      await this.#opened;
      const result = await pool.invoke(payload, causeOf(event), (millis) => {
        usage.add('lambda.invocations', 1, { idle });
        usage.add('lambda.gbSeconds', (Math.ceil(millis) / 1000) * gigabytes, { idle });
      });
      if (Buffer.byteLength(result) > MAX_PAYLOAD_BYTES) {
        throw new FunctionError('Function.ResponseSizeTooLarge', 'The response is over 6 MB.');
      }
      return JSON.parse(result);
    } catch (error) {
      // Work cut short by a stop is not a failure: it stays on disk as it was, for the next start.
      if (this.#stopped) return new Promise(() => {});
      log.error(label, `Invocation failed. ${describeError(error)}`);
      throw error;
    } finally {
      end();
    }
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all([...this.#byAccessKey.values()].map(({ pool }) => pool.stop()));
  }

  #deploy(
    { arn, name, logicalId, properties }: Resource<FunctionProperties>,
    assembly: string,
    environment: Record<string, string>,
  ): Deployed {
    const { clock, dataDir, log, template, usage } = this.#ground;
    const label = logicalId.replace(/(Function)?[0-9A-F]{8}$/, '');
    const memory = properties.MemorySize ?? 128;
    const scheduled = template
      .ofType<{ ScheduleExpression?: string; Targets?: { Arn: string }[] }>('AWS::Events::Rule')
      .some(
        ({ properties: rule }) =>
          rule.ScheduleExpression && rule.Targets?.some((target) => target.Arn === arn),
      );

    // A copy, because the cache may drop the assembly while this sandbox still runs.
    const code = join(dataDir, 'bundles', logicalId);
    const asset = `asset.${properties.Code.S3Key?.replace(/\.zip$/, '')}`;
    cpSync(join(assembly, asset), code, { recursive: true });
    const [module = '', exportName = ''] = properties.Handler.split('.');
    const extension = existsSync(join(code, `${module}.mjs`)) ? 'mjs' : 'js';

    const pool = new Pool({
      moduleUrl: pathToFileURL(join(code, `${module}.${extension}`)).href,
      exportName,
      environment,
      context: {
        functionName: name,
        functionVersion: '$LATEST',
        invokedFunctionArn: arn,
        memoryLimitInMB: String(memory),
      },
      clock: clock.shared,
      launch: this.#launch,
      timeoutMs: (properties.Timeout ?? 3) * 1000,
      onLog(line) {
        usage.add('logs.gigabytes', Buffer.byteLength(line) / 2 ** 30, { idle: scheduled });
        if (line.includes('"level":"ERROR"')) log.error(label, line);
        else log.info(label, line);
      },
    });
    const policies = template
      .ofType<PermissionProperties>('AWS::Lambda::Permission')
      .filter((permission) => [arn, name].includes(permission.properties.FunctionName))
      .map((permission) => asPolicy(permission.properties, arn));
    const roleArn = properties.Role;
    return { arn, name, label, roleArn, scheduled, gigabytes: memory / 1024, policies, pool };
  }
}

/** Ids are random, but a caller can choose its idempotency keys to be the same in every run. */
function causeOf(event: unknown): string {
  const request = event as { headers?: Record<string, string> } | null;
  return request?.headers?.['idempotency-key'] ?? '';
}

function asPolicy(permission: PermissionProperties, functionArn: string): PolicyDocument {
  const { Action, Principal, SourceArn } = permission;
  const statement = {
    Effect: 'Allow',
    Principal: { Service: Principal },
    Action,
    Resource: functionArn,
    ...(SourceArn && { Condition: { ArnLike: { 'aws:SourceArn': SourceArn } } }),
  };
  return { Version: '2012-10-17', Statement: [statement] };
}
