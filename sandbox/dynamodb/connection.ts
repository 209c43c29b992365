import { Agent, request } from 'node:http';
import { AwsError } from '../aws/service.ts';
import { REGION } from '../template/template.ts';

export interface Answer {
  status: number;
  body: Buffer;
}

/** DynamoDB Local wants this header, but does not check the signature. */
const AUTHORIZATION =
  `AWS4-HMAC-SHA256 Credential=sandbox/20260101/${REGION}/dynamodb/aws4_request, ` +
  'SignedHeaders=host, Signature=0';
const STREAM_OPERATIONS = new Set(['DescribeStream', 'GetShardIterator', 'GetRecords']);
/** Under the 30 s after which DynamoDB Local closes an idle connection. */
const IDLE_TIMEOUT_MS = 10_000;

/** DynamoDB Local's wire protocol, without the SDK: items pass through in the form they came in. */
export class Connection {
  readonly #url: URL;
  readonly #agent = new Agent({ keepAlive: true, timeout: IDLE_TIMEOUT_MS });

  constructor(url: string) {
    this.#url = new URL(url);
  }

  send(operation: string, body: Buffer | string): Promise<Answer> {
    const api = STREAM_OPERATIONS.has(operation) ? 'DynamoDBStreams' : 'DynamoDB';
    const headers = {
      authorization: AUTHORIZATION,
      'content-type': 'application/x-amz-json-1.0',
      'x-amz-target': `${api}_20120810.${operation}`,
    };
    return new Promise((resolve, reject) => {
      request(this.#url, { method: 'POST', agent: this.#agent, headers }, (response) => {
        const chunks: Buffer[] = [];
        response
          .on('data', (chunk) => chunks.push(chunk))
          .on('end', () =>
            resolve({ status: response.statusCode ?? 500, body: Buffer.concat(chunks) }),
          )
          .on('error', reject);
      })
        .on('error', reject)
        .end(body);
    });
  }

  async call<Output>(operation: string, input: object): Promise<Output> {
    const { status, body } = await this.send(operation, JSON.stringify(input));
    const output = JSON.parse(body.toString());
    if (status === 200) return output;
    const name = String(output.__type).split('#').at(-1) ?? '';
    throw new AwsError(name, output.message ?? output.Message ?? name, status);
  }

  close(): void {
    this.#agent.destroy();
  }
}
