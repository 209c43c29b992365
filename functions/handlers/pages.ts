import { readFileSync } from 'node:fs';
import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { pages } from '../http/pages.ts';
import { requestFrom } from '../http/request.ts';
import { ENV, WEB_FILE } from '../wiring.ts';
import { lambda } from './stack.ts';

const web = JSON.parse(readFileSync(new URL(WEB_FILE, import.meta.url), 'utf8'));
const serve = pages(web, process.env[ENV.tileUrl]);

export const handler = lambda(async (event: APIGatewayProxyEventV2) => serve(requestFrom(event)));
