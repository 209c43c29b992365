import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { requestFrom } from '../http/request.ts';
import { router } from '../http/router.ts';
import { reportRoutes } from '../http/routes/reports/reports.ts';
import { statementRoutes } from '../http/routes/reports/statements.ts';
import { lambda } from './stack.ts';

const serve = router([...reportRoutes, ...statementRoutes]);

export const handler = lambda((event: APIGatewayProxyEventV2) => serve(requestFrom(event)));
