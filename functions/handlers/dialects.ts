import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { serveDialect } from '../http/dialects/index.ts';
import { requestFrom } from '../http/request.ts';
import { lambda } from './stack.ts';

export const handler = lambda((event: APIGatewayProxyEventV2) => serveDialect(requestFrom(event)));
