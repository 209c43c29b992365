import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { requestFrom } from '../http/request.ts';
import { routerFirst } from '../http/router.ts';
import { EVERYDAY_ROUTES } from '../http/routes/everyday.ts';
import { lambda } from './stack.ts';

const serve = routerFirst(
  EVERYDAY_ROUTES,
  async () => (await import('../http/routes/index.ts')).ROUTES,
);

export const handler = lambda((event: APIGatewayProxyEventV2) => serve(requestFrom(event)));
