import { openApiDocument } from '../http/openapi.ts';
import { json } from '../http/response.ts';
import { lambda } from './stack.ts';

const response = json(200, openApiDocument(), { 'cache-control': 'public, max-age=300' });

export const handler = lambda(async () => response);
