import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { AwsError } from '../aws/service.ts';
import type { ResourceTypes } from '../template/resolve.ts';
import { arn, type Resource } from '../template/template.ts';
import type { Connection } from './connection.ts';

/** As on the wire, where binary values are base64 text. */
export type Item = Record<string, AttributeValue>;

type KeySchema = { AttributeName: string; KeyType: string }[];

export interface Index {
  IndexName: string;
  KeySchema: KeySchema;
  Projection: { ProjectionType: string; NonKeyAttributes?: string[] };
}

export interface TableProperties {
  KeySchema: KeySchema;
  AttributeDefinitions: unknown[];
  GlobalSecondaryIndexes?: Index[];
  LocalSecondaryIndexes?: Index[];
  StreamSpecification?: { StreamViewType: string };
  TimeToLiveSpecification?: { AttributeName: string; Enabled: boolean };
}

export type Table = Resource<TableProperties>;

interface Description {
  Table: { LatestStreamArn: string; GlobalSecondaryIndexes?: Index[] };
}

export const streamArnOf = (tableArn: string): string =>
  `${tableArn}/stream/2026-01-01T00:00:00.000`;

export const dynamoDbResources: ResourceTypes = {
  'AWS::DynamoDB::Table': {
    nameProperty: 'TableName',
    identify({ name, id }) {
      // Sandboxes that are given the same endpoint must not share a table.
      const unique = `${name}-${id}`;
      const tableArn = arn('dynamodb', `table/${unique}`);
      return { name: unique, arn: tableArn, attributes: { StreamArn: streamArnOf(tableArn) } };
    },
  },
};

export const keyNames = (schema: KeySchema): string[] => schema.map((key) => key.AttributeName);

/** The item's primary key, as text that can key a map. */
export function keyOf({ properties }: Table, item: Item): string {
  const key = keyNames(properties.KeySchema).map((name) => [name, item[name]]);
  return JSON.stringify(Object.fromEntries(key));
}

/** Creates the table unless it is there, and returns the ARN of its stream in DynamoDB Local. */
export async function ensureTable(connection: Connection, table: Table): Promise<string> {
  const { KeySchema, AttributeDefinitions, GlobalSecondaryIndexes, LocalSecondaryIndexes } =
    table.properties;
  await connection
    .call('CreateTable', {
      TableName: table.name,
      BillingMode: 'PAY_PER_REQUEST',
      KeySchema,
      AttributeDefinitions,
      GlobalSecondaryIndexes,
      LocalSecondaryIndexes,
      // Metering needs both images. Functions get only those that the template asks for.
      StreamSpecification: { StreamEnabled: true, StreamViewType: 'NEW_AND_OLD_IMAGES' },
    })
    .catch((error) => {
      if (!(error instanceof AwsError && error.name === 'ResourceInUseException')) throw error;
    });
  const { Table } = await connection.call<Description>('DescribeTable', { TableName: table.name });
  const missing = GlobalSecondaryIndexes?.find(
    ({ IndexName }) => !Table.GlobalSecondaryIndexes?.some((each) => each.IndexName === IndexName),
  );
  if (missing) {
    throw new Error(`This data is older than the index ${missing.IndexName}. Use a new --data.`);
  }
  return Table.LatestStreamArn;
}
