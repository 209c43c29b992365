import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { serveLink } from '../http/link-page/serve.ts';
import { requestFrom } from '../http/request.ts';
import { lambda } from './stack.ts';

export const handler = lambda((event: APIGatewayProxyEventV2) => serveLink(requestFrom(event)));
