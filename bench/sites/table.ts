import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ENV, INDEXES, TABLE } from '../../functions/wiring.ts';
import type { Connection } from '../../sandbox/dynamodb/connection.ts';
import { findEngine } from '../../sandbox/dynamodb/engine.ts';
import { unitsRead } from '../../sandbox/dynamodb/requests.ts';
import { listen } from '../../sandbox/loopback.ts';

/** Runs some reads, and says what they took. */
export type Measure = (work: () => Promise<unknown>) => Promise<Cost>;

export interface Cost {
  requests: number;
  readUnits: number;
  milliseconds: number;
}

function keySchema(hash: string, range: string): object[] {
  return [
    { AttributeName: hash, KeyType: 'HASH' },
    { AttributeName: range, KeyType: 'RANGE' },
  ];
}

function createTable(connection: Connection, TableName: string): Promise<unknown> {
  const keys = ['pk', 'sk', ...INDEXES.flatMap((index) => [`${index}Pk`, `${index}Sk`])];
  return connection.call('CreateTable', {
    TableName,
    BillingMode: 'PAY_PER_REQUEST',
    KeySchema: keySchema('pk', 'sk'),
    AttributeDefinitions: keys.map((AttributeName) => ({ AttributeName, AttributeType: 'S' })),
    GlobalSecondaryIndexes: INDEXES.map((IndexName) => ({
      IndexName,
      KeySchema: keySchema(`${IndexName}Pk`, `${IndexName}Sk`),
      Projection: { ProjectionType: 'INCLUDE', NonKeyAttributes: [TABLE.projected] },
    })),
  });
}

/** Repeats the request without its filter, since what a filter drops is billed too. */
async function unitsOf(connection: Connection, operation: string, body: Buffer): Promise<number> {
  const input = JSON.parse(body.toString(), (name, value) =>
    name === 'FilterExpression' || name === ':word' ? undefined : value,
  );
  return unitsRead(operation, input, await connection.call(operation, input));
}

/** Points the functions' own client at an empty table in DynamoDB Local, through a meter. */
export async function withTable(use: (measure: Measure) => Promise<void>): Promise<void> {
  const directory = await mkdtemp(join(tmpdir(), 'cubby-bench-'));
  const { connection, stop } = await (await findEngine())(join(directory, 'dynamodb.log'));
  let recorded: [operation: string, body: Buffer][] | undefined;
  const meter = await listen(0, ({ headers, body }) => {
    const operation = `${headers['x-amz-target']}`.replace(/.*\./, '');
    recorded?.push([operation, body]);
    return connection.send(operation, body);
  });
  const name = `sites-${process.pid}`;
  Object.assign(process.env, {
    [ENV.tableName]: name,
    AWS_ENDPOINT_URL_DYNAMODB: meter.url,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: 'bench',
    AWS_SECRET_ACCESS_KEY: 'bench',
    AWS_EC2_METADATA_DISABLED: 'true',
  });
  delete process.env.AWS_PROFILE;

  const measure: Measure = async (work) => {
    const requests: NonNullable<typeof recorded> = [];
    recorded = requests;
    const start = performance.now();
    await work();
    const milliseconds = Math.round(performance.now() - start);
    recorded = undefined;
    let readUnits = 0;
    for (const request of requests) readUnits += await unitsOf(connection, ...request);
    return { requests: requests.length, readUnits, milliseconds };
  };

  try {
    await createTable(connection, name);
    await use(measure);
  } finally {
    await meter.close();
    await stop();
    await rm(directory, { recursive: true });
  }
}
