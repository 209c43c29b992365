import { Arn, ArnFormat, Stack, Token } from 'aws-cdk-lib';
import { DomainName } from 'aws-cdk-lib/aws-apigatewayv2';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { CfnRecordSet } from 'aws-cdk-lib/aws-route53';
import { Construct } from 'constructs';

export interface CustomDomainProps {
  readonly domainName: string;
  readonly certificateArn: string;
  readonly hostedZoneId?: string;
}

/** The API's own name, and its DNS record if the zone is in Route 53. */
export class CustomDomain extends Construct {
  readonly name: DomainName;
  readonly url: string;

  constructor(scope: Construct, id: string, props: CustomDomainProps) {
    super(scope, id);
    const { domainName, certificateArn, hostedZoneId } = props;
    assertInRegion(certificateArn, Stack.of(this).region);
    const certificate = Certificate.fromCertificateArn(this, 'Certificate', certificateArn);
    this.name = new DomainName(this, 'Name', { domainName, certificate });
    this.url = `https://${domainName}`;
    if (!hostedZoneId) return;
    new CfnRecordSet(this, 'Record', {
      hostedZoneId,
      name: domainName,
      type: 'A',
      aliasTarget: {
        dnsName: this.name.regionalDomainName,
        hostedZoneId: this.name.regionalHostedZoneId,
      },
    });
  }
}

function assertInRegion(certificateArn: string, region: string): void {
  if (Token.isUnresolved(certificateArn) || Token.isUnresolved(region)) return;
  if (Arn.split(certificateArn, ArnFormat.SLASH_RESOURCE_NAME).region === region) return;
  throw new Error(`Invalid Cubby options: certificateArn must be in ${region}, as the stack is`);
}
