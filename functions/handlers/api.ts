import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { requestFrom } from '../http/request.ts';
import { router } from '../http/router.ts';
import { ROUTES } from '../http/routes/index.ts';
import { lambda } from './stack.ts';

const serve = router(ROUTES);

export const handler = lambda((event: APIGatewayProxyEventV2) => serve(requestFrom(event)));
