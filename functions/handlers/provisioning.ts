import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { requestFrom } from '../http/request.ts';
import { router } from '../http/router.ts';
import { provisioningRoutes } from '../http/routes/network/provisioning.ts';
import { lambda } from './stack.ts';

const serve = router(provisioningRoutes);

export const handler = lambda((event: APIGatewayProxyEventV2) => serve(requestFrom(event)));
