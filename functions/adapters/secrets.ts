import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { MINUTE } from '../domain/time.ts';
import { CLIENT_CONFIG } from './aws.ts';
import { env } from './env.ts';

/** A changed secret reaches every warm function within this time. */
const CACHED_MS = 5 * MINUTE;

const client = new SecretsManagerClient(CLIENT_CONFIG);

/** A reader of one JSON secret that fetches it once for all concurrent and later callers. */
export function cachedSecret<Json, T>(
  name: 'keysSecretArn' | 'adminSecretArn',
  interpret: (json: Json) => T,
): () => Promise<T> {
  let cached: { value: Promise<T>; fetchedAt: number } | undefined;

  const fetch = async (): Promise<T> => {
    const secret = await client.send(new GetSecretValueCommand({ SecretId: env(name) }));
    return interpret(parse(name, secret.SecretString));
  };

  return () => {
    if (!cached || performance.now() - cached.fetchedAt > CACHED_MS) {
      cached = { value: fetch(), fetchedAt: performance.now() };
      cached.value.catch(() => {
        cached = undefined;
      });
    }
    return cached.value;
  };
}

function parse<Json>(name: string, text = ''): Json {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's own message would quote the secret.
    throw new Error(`The secret at ${name} is not JSON.`);
  }
}
