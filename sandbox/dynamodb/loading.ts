import { marshall } from '@aws-sdk/util-dynamodb';
import * as z from 'zod';
import type { ControlRoute } from '../control-route.ts';
import type { DynamoDb } from './dynamodb.ts';

const contents = z.strictObject({
  items: z.array(z.looseObject({ pk: z.string(), sk: z.string() })),
});

export function loadingRoute(tables: DynamoDb): ControlRoute {
  return {
    method: 'PUT',
    path: '/_sandbox/table',
    handle: ({ body }) => tables.load(contents.parse(body).items.map((item) => marshall(item))),
  };
}
