import { Duration, Stack, Validations } from 'aws-cdk-lib';
import { AccessLogFormat } from 'aws-cdk-lib/aws-apigateway';
import { HttpApi, HttpMethod, LogGroupLogDestination } from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import { Construct } from 'constructs';
import { ENV } from '../../functions/wiring.ts';
import type { DataStack } from '../data-stack.ts';
import { Handler } from '../parts/handler.ts';
import type { IotData } from '../parts/iot-data.ts';
import { logGroup } from '../parts/logs.ts';

/** No path, query or header: a link's token travels in the path. */
const ACCESS_LOG = {
  requestId: '$context.requestId',
  time: '$context.requestTime',
  sourceIp: '$context.identity.sourceIp',
  method: '$context.httpMethod',
  status: '$context.status',
  latency: '$context.responseLatency',
  integrationError: '$context.integrationErrorMessage',
};

export interface HttpProps {
  readonly data: DataStack;
  readonly iot: IotData;
  readonly currency: string;
  readonly allowLoopbackWebhooks: boolean;
}

/** The HTTP API. One function serves nearly every route, so that a warm instance serves any call. */
export class Http extends Construct {
  readonly url: string;
  readonly gateway: HttpApi;

  constructor(scope: Construct, id: string, { data, iot, ...options }: HttpProps) {
    super(scope, id);

    const api = new Handler(this, 'Api', {
      // The gateway gives up at 30 seconds.
      timeout: Duration.seconds(29),
      memoryMegabytes: 1024,
      environment: {
        [ENV.currency]: options.currency,
        [ENV.allowLoopbackWebhooks]: String(options.allowLoopbackWebhooks),
      },
    });
    api.useTable(data.table, 'write');
    api.useSecret(ENV.keysSecretArn, data.keysSecret);
    api.useSecret(ENV.adminSecretArn, data.adminSecret);
    iot.grantCommands(api);

    // Apart, so that the OpenAPI generator is no part of the API's cold start.
    const reference = new Handler(this, 'Reference', { timeout: Duration.seconds(10) });

    const gateway = new HttpApi(this, 'Gateway', {
      apiName: Stack.of(this).stackName,
      createDefaultStage: false,
      defaultIntegration: new HttpLambdaIntegration('Api', api.function),
    });
    gateway.addRoutes({
      path: '/openapi.json',
      methods: [HttpMethod.GET],
      integration: new HttpLambdaIntegration('Reference', reference.function),
    });
    gateway.addStage('Stage', {
      autoDeploy: true,
      accessLogSettings: {
        destination: new LogGroupLogDestination(logGroup(this, 'AccessLogs')),
        format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
      },
    });
    Validations.of(gateway).acknowledge({
      id: 'AwsSolutions-APIG4',
      reason: 'The functions check the token and role of each route; the reference is public.',
    });
    this.gateway = gateway;
    this.url = gateway.apiEndpoint;
  }
}
