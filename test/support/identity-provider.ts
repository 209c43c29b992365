import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';
import { onTestFinished, vi } from 'vitest';
import { now } from './api.ts';

function newKey() {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  return { ...privateKey.export({ format: 'jwk' }), kid: randomUUID() };
}

/** A real OpenID provider on loopback, whose tokens are dated by the sandbox's clock. */
export async function newIdentityProvider(
  atEnd = onTestFinished,
  audiences = ['cubby', 'canteen'],
) {
  const server = createServer((request, response) => provider.callback()(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => server.close());
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const clients = audiences.map((client_id) => ({
    client_id,
    client_secret: 's',
    redirect_uris: [`${issuer}/back`],
  }));
  const withNewKey = () =>
    new Provider(issuer, { clients, jwks: { keys: [newKey()] }, ttl: { IdToken: 3600 } });
  let provider = withNewKey();

  return {
    issuer,
    rotateKey() {
      provider = withNewKey();
    },
    async signIn(sub, audience = 'cubby') {
      const token = new provider.IdToken({ sub }, { client: await provider.Client.find(audience) });
      token.scope = 'openid';
      vi.useFakeTimers({ toFake: ['Date'], now: await now() });
      return token.issue({ use: 'idtoken' }).finally(() => vi.useRealTimers());
    },
  };
}
