// CommonJS TypeScript, as `cdk init` makes, with a certificate from a stack of its own.
import { App, Stack } from 'aws-cdk-lib';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { Cubby } from 'cubby';

const domainName = 'lockers.example.com';
const app = new App({ outdir: 'out-typescript' });
const { certificateArn } = new Certificate(new Stack(app, 'Own'), 'Certificate', { domainName });
new Cubby(app, 'Lockers', {
  stage: 'prod',
  currency: 'EUR',
  senderAddress: 'lockers@example.com',
  alarmAddress: 'oncall@example.com',
  logRetentionDays: 90,
  domainName,
  certificateArn,
});
app.synth();
