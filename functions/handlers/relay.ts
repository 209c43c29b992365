import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { unmarshall } from '@aws-sdk/util-dynamodb';
import type { DynamoDBBatchResponse, DynamoDBStreamEvent } from 'aws-lambda';
import type { Row } from '../adapters/table/client.ts';
import { toEntity } from '../adapters/table/kind.ts';
import type { Event } from '../domain/event.ts';
import { relay } from '../services/events/relay.ts';
import { lambda } from './stack.ts';

export const handler = lambda(
  async ({ Records }: DynamoDBStreamEvent): Promise<DynamoDBBatchResponse> => {
    const positions = new Map(
      Records.map(({ dynamodb }) => {
        const row = unmarshall(dynamodb?.NewImage as Record<string, AttributeValue>) as Row;
        return [toEntity<Event>(row), `${dynamodb?.SequenceNumber}`];
      }),
    );
    const refused = await relay([...positions.keys()]);
    return { batchItemFailures: refused.map((e) => ({ itemIdentifier: `${positions.get(e)}` })) };
  },
);
