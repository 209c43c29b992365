import { expect } from 'vitest';
import { sandbox } from './sandbox.ts';

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 24 * HOUR;

export async function send(method, path, { body, headers = {} } = {}) {
  const raw =
    typeof body === 'string' || body instanceof URLSearchParams || body instanceof Uint8Array;
  const response = await fetch(new URL(path, sandbox.url), {
    method,
    redirect: 'manual',
    headers: {
      ...(body !== undefined && !raw && { 'content-type': 'application/json' }),
      ...headers,
    },
    body: raw || body === undefined ? body : JSON.stringify(body),
  });
  const text = await response.text();
  const isJson = text && /json/.test(response.headers.get('content-type') ?? '');
  return {
    status: response.status,
    headers: response.headers,
    body: isJson ? JSON.parse(text) : text,
  };
}

function succeeded(reply, method, path) {
  if (reply.status < 300) return reply.body;
  throw new Error(`${method} ${path} answered ${reply.status}: ${JSON.stringify(reply.body)}`);
}

export function requestToken({ clientId, clientSecret }) {
  const form = {
    grant_type: 'client_credentials',
    client_id: clientId,
    client_secret: clientSecret,
  };
  return send('POST', '/oauth/token', { body: new URLSearchParams(form) });
}

/** `try` gives the whole reply. The verbs give the body, and throw unless it is a success. */
export function callerWith(getToken) {
  let token = null;
  const attempt = async (method, path, body, headers) => {
    const call = async () =>
      send(method, path, { body, headers: { authorization: `Bearer ${await token}`, ...headers } });
    token ??= getToken();
    const reply = await call();
    if (!/has expired/.test(reply.status === 401 && reply.body.detail)) return reply;
    token = getToken();
    return call();
  };
  const verb = (method) => async (path, body, headers) =>
    succeeded(await attempt(method, path, body, headers), method, path);
  const get = verb('GET');
  return {
    try: attempt,
    get,
    post: (path, body = {}, headers = {}) => verb('POST')(path, body, headers),
    put: verb('PUT'),
    patch: verb('PATCH'),
    delete: verb('DELETE'),
    /** Every item of a list, through all its pages. */
    async all(path) {
      const items = [];
      const url = new URL(path, sandbox.url);
      do {
        const page = await get(url.pathname + url.search);
        items.push(...page.items);
        url.searchParams.set('cursor', page.nextCursor ?? '');
      } while (url.searchParams.get('cursor'));
      return items;
    },
  };
}

export function caller(credentials) {
  const getToken = async () =>
    succeeded(await requestToken(credentials), 'POST', 'token').access_token;
  return { ...callerWith(getToken), credentials };
}

export const admin = caller(sandbox.admin);

export async function control(method, path, body) {
  return succeeded(await send(method, `/_sandbox${path}`, { body }), method, path);
}

export const settle = () => control('POST', '/settle', {});
export const advance = (advanceSeconds) => control('POST', '/clock', { advanceSeconds });
export const now = async () => Date.parse((await control('GET', '/clock')).now);
export const advanceTo = async (moment) => advance((new Date(moment) - (await now())) / 1000);
export const inSeconds = async (seconds) => new Date((await now()) + seconds * 1000).toISOString();

export async function messagesTo(address) {
  await settle();
  return (await control('GET', '/messages')).items.filter(({ to }) =>
    [to].flat().includes(address),
  );
}

export function expectProblem(reply, status, code, path?) {
  expect({ status: reply.status, code: reply.body.code }, reply.body.detail).toEqual({
    status,
    code,
  });
  if (path) expect(reply.body.errors.map((error) => error.path)).toContain(path);
}
