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

/** The same, for a browser: a public client with PKCE, at which `sub` is always who signs in. */
export async function newBrowserProvider(sub, redirectUri) {
  const server = createServer(async (request, response) => {
    if (!request.url.startsWith('/interaction/')) return provider.callback()(request, response);
    const grant = new provider.Grant({ accountId: sub, clientId: 'cubby' });
    grant.addOIDCScope('openid');
    const result = { login: { accountId: sub }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(request, response, result);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const provider = new Provider(issuer, {
    clients: [
      { client_id: 'cubby', token_endpoint_auth_method: 'none', redirect_uris: [redirectUri] },
    ],
    jwks: { keys: [newKey()] },
    features: { devInteractions: { enabled: false } },
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    // It runs on real time, and the sandbox's clock may be far ahead of that.
    ttl: { IdToken: 20 * 366 * 86_400 },
  });
  return { issuer };
}
