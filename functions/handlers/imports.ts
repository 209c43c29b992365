import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { requestFrom } from '../http/request.ts';
import { router } from '../http/router.ts';
import { importRoutes } from '../http/routes/imports.ts';
import { lambda } from './stack.ts';

const serve = router(importRoutes);

export const handler = lambda((event: APIGatewayProxyEventV2) => serve(requestFrom(event)));
