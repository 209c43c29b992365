import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createApp } from '../../lib/app.ts';
import { optionsFromContext } from '../../lib/context.ts';
import { FUNCTIONS } from './least-privilege.ts';
import { senderAddress, synthesize } from './templates.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs the real CLI where it can find no AWS account and no Docker. */
function cdkSynth(...flags) {
  const home = mkdtempSync(join(tmpdir(), 'cubby-synth-'));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  const outdir = join(home, 'out');
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['node_modules/aws-cdk/bin/cdk', 'synth', '--quiet', '--output', outdir, ...flags],
    {
      cwd: ROOT,
      encoding: 'utf8',
      env: {
        PATH: process.env.PATH,
        HOME: home,
        CDK_DOCKER: 'false',
        AWS_EC2_METADATA_DISABLED: 'true',
        CDK_DISABLE_CLI_TELEMETRY: 'true',
      },
    },
  );
  return { status, output: stdout + stderr, outdir };
}

const withFault = (fault) =>
  cdkSynth('--app', `node --import tsx test/stacks/faulty-app.ts ${fault}`);

describe('cdk synth', { timeout: 180_000 }, () => {
  it('bundles every function with no account and no Docker', () => {
    const { status, output, outdir } = cdkSynth();
    expect(status, output).toBe(0);
    const file = readdirSync(outdir).find((name) => /Service.*template\.json$/.test(name));
    const bundled = Object.values(JSON.parse(readFileSync(join(outdir, file), 'utf8')).Resources)
      .filter(({ Type }) => Type === 'AWS::Lambda::Function')
      .filter(({ Metadata }) => existsSync(join(outdir, Metadata['aws:asset:path'], 'index.mjs')));
    expect(bundled).toHaveLength(FUNCTIONS.length);
  });

  it('fails on a template that CloudFormation would reject', () => {
    const { status, output } = withFault('invalid');
    expect(output).toMatch(/RuleName/);
    expect(status).toBe(1);
  });

  it('fails on a cdk-nag finding that has no written reason', () => {
    const { status, output } = withFault('unexplained');
    expect(output).toContain('AwsSolutions-SQS4');
    expect(status).toBe(1);
  });
});

describe('options', { timeout: 120_000 }, () => {
  it('default to the dev stage, dollars and no loopback webhooks', () => {
    expect(optionsFromContext(JSON.stringify({ senderAddress }))).toEqual({
      stage: 'dev',
      currency: 'USD',
      senderAddress,
      shards: 4,
      logRetentionDays: 30,
      personalDataDays: 90,
      allowLoopbackWebhooks: false,
    });
  });

  it.each([true, false])('take the text "%s" from the command line as a boolean', (value) => {
    const json = JSON.stringify({ senderAddress, allowLoopbackWebhooks: String(value) });
    expect(optionsFromContext(json).allowLoopbackWebhooks).toBe(value);
  });

  it('reach the stack names and the functions', () => {
    const options = { stage: 'prod', currency: 'JPY', shards: 16, allowLoopbackWebhooks: true };
    const { service } = synthesize(options);
    const ours = service
      .all('Lambda::Function')
      .filter((each) => each.Environment?.Variables.TABLE_NAME);
    expect(new Set(ours.map((each) => each.Environment.Variables.SHARDS))).toEqual(new Set(['16']));
    expect(service.settings.stackName).toBe('cubby-prod-service');
    expect(service.get('HttpApiFunction').Environment.Variables).toMatchObject({
      CURRENCY: 'JPY',
      ALLOW_LOOPBACK_WEBHOOKS: 'true',
    });
  });

  it.each([
    [{ stage: 'My Stage' }, 'stage must be 1 to 20 lower-case letters'],
    [{ currency: 'usd' }, 'currency must be an ISO 4217 code'],
    [{ senderAddress: undefined }, 'senderAddress must be an email address'],
    [{ senderAddress: 'lockers' }, 'senderAddress must be an email address'],
    [{ allowLoopbackWebhooks: 'no' }, 'allowLoopbackWebhooks must be true or false'],
    [{ shards: 2 }, 'shards must be a whole number from 4 to 64'],
    [{ curency: 'EUR' }, 'curency'],
  ])('are refused by name for %o', (options, fault) => {
    expect(() => createApp({ senderAddress, ...options })).toThrow(fault);
  });
});
