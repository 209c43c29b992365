import { App, Token } from 'aws-cdk-lib';
import { describe, expect, it } from 'vitest';
import { optionsFromContext } from '../../lib/context.ts';
import { Cubby } from '../../lib/index.ts';
import { resolveOptions } from '../../lib/options.ts';
import { senderAddress, synthesize } from './templates.ts';

const domainName = 'lockers.example.com';
const certificateArn = 'arn:aws:acm:eu-west-1:123456789012:certificate/0a1b-2c3d';
const domain = { domainName, certificateArn };

const valuesOf = (stack, variable) =>
  new Set(
    stack.all('Lambda::Function').flatMap((each) => each.Environment?.Variables[variable] ?? []),
  );
const retentions = (stack) =>
  new Set(stack.all('Logs::LogGroup').map((group) => group.RetentionInDays));

describe('with every option', () => {
  const { service } = synthesize({
    ...domain,
    hostedZoneId: 'Z0123ABC',
    alarmAddress: 'oncall@example.com',
    logRetentionDays: 365,
    personalDataDays: 14,
  });

  it('the domain serves the API, and links are made on it', () => {
    expect(service.all('ApiGatewayV2::DomainName')).toMatchObject([
      { DomainName: domainName, DomainNameConfigurations: [{ CertificateArn: certificateArn }] },
    ]);
    expect(service.all('ApiGatewayV2::ApiMapping')).toMatchObject([{ ApiId: 'HttpGateway' }]);
    expect(valuesOf(service, 'PUBLIC_URL')).toEqual(new Set([`https://${domainName}`]));
    expect(service.template.Outputs.ApiUrl.Value).toBe(`https://${domainName}`);
  });

  it('the zone gets an alias to the domain', () => {
    expect(service.all('Route53::RecordSet')).toMatchObject([
      { HostedZoneId: 'Z0123ABC', Name: domainName, AliasTarget: { DNSName: 'DomainName' } },
    ]);
  });

  it('alarms are emailed', () => {
    expect(service.all('SNS::Subscription')).toMatchObject([
      { Protocol: 'email', Endpoint: 'oncall@example.com', TopicArn: 'AlarmsTopic' },
    ]);
  });

  it('logs and personal data are kept as long as asked', () => {
    expect(retentions(service)).toEqual(new Set([365]));
    expect(valuesOf(service, 'PERSONAL_DATA_DAYS')).toEqual(new Set(['14']));
  });
});

it('a domain without a zone gets no record, and an output to point one at', () => {
  const { service } = synthesize(domain);
  expect(service.all('Route53::RecordSet')).toEqual([]);
  expect(service.template.Outputs).toHaveProperty('DomainTarget');
  expect(service.all('SNS::Subscription')).toEqual([]);
  expect(retentions(service)).toEqual(new Set([30]));
});

it('a certificate from another region is refused', () => {
  const app = new App({ context: { 'aws:cdk:bundling-stacks': [] } });
  const props = { senderAddress, ...domain, env: { region: 'us-east-1' } };
  expect(() => new Cubby(app, 'Cubby', props)).toThrow('certificateArn must be in us-east-1');
});

it("a certificate may be another stack's", () => {
  const options = { domainName, certificateArn: Token.asString({ Ref: 'Certificate' }) };
  expect(resolveOptions({ senderAddress, ...options })).toMatchObject(options);
});

it('days are read as numbers from the command line', () => {
  const json = JSON.stringify({ senderAddress, logRetentionDays: '7', personalDataDays: '0' });
  expect(optionsFromContext(json)).toMatchObject({ logRetentionDays: 7, personalDataDays: 0 });
});

it.each([
  [{ domainName }, 'domainName needs certificateArn'],
  [{ certificateArn }, 'certificateArn needs domainName'],
  [{ hostedZoneId: 'Z0123ABC' }, 'hostedZoneId needs domainName'],
  [{ ...domain, domainName: `https://${domainName}` }, 'domainName must be a host name'],
  [{ ...domain, certificateArn: '0a1b' }, 'certificateArn must be the ARN'],
  [{ ...domain, hostedZoneId: 'example.com' }, 'hostedZoneId must be the id'],
  [{ alarmAddress: 'oncall' }, 'alarmAddress must be an email address'],
  [{ logRetentionDays: 10 }, 'logRetentionDays must be one of 1, 3, 5, 7, 14, 30'],
  [{ personalDataDays: -1 }, 'personalDataDays must be a whole number'],
])('%o is refused by name', (options, fault) => {
  expect(() => resolveOptions({ senderAddress, ...options })).toThrow(fault);
});

it('after a restore, every function uses the restored table, and the old one is kept', () => {
  const restoredStreamArn =
    'arn:aws:dynamodb:eu-west-1:123456789012:table/restored/stream/2026-03-01';
  const { data, service } = synthesize({ restoredStreamArn });
  expect(valuesOf(service, 'TABLE_NAME')).toEqual(new Set(['restored']));
  expect(service.all('Lambda::EventSourceMapping').map((each) => each.EventSourceArn)).toContain(
    restoredStreamArn,
  );
  expect(data.all('DynamoDB::Table')).toHaveLength(1);
});
