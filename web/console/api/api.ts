import { leaveForProvider } from './provider.ts';
import { type Body, Refusal, read, requestToken, send, withQuery } from './send.ts';
import { type Credentials, dropSession, keepSession, session } from './session.ts';
import type { Page } from './types.ts';

export const SIGNED_OUT = 'cubby:signed-out';
/** A provider's token that is refused this soon would be refused again, round and round. */
const LEFT_AT = 'cubby.left-at';
const MIN_PROVIDER_GAP_MS = 3000;

let renewal: Promise<void> | undefined;

export async function signIn(credentials: Credentials): Promise<void> {
  keepSession({ token: await requestToken(credentials), credentials });
}

export async function signOut(): Promise<void> {
  const token = session()?.token;
  endSession();
  // The tab has forgotten the token either way, and it lapses within the hour.
  if (token) await send('POST', '/oauth/revoke', new URLSearchParams({ token })).catch(() => {});
}

function endSession(reason?: string): void {
  dropSession();
  dispatchEvent(new CustomEvent(SIGNED_OUT, { detail: reason }));
}

async function renew(refusal: Refusal): Promise<void> {
  const { credentials, companyId } = session() ?? {};
  if (credentials) return signIn(credentials);
  const justLeft = Date.now() - Number(sessionStorage.getItem(LEFT_AT)) < MIN_PROVIDER_GAP_MS;
  if (!companyId || justLeft || !refusal.message.includes('expired')) throw refusal;
  sessionStorage.setItem(LEFT_AT, `${Date.now()}`);
  await leaveForProvider(companyId);
  // The page is going away.
  return new Promise(() => {});
}

function isUnauthorized(error: unknown): error is Refusal {
  return error instanceof Refusal && error.status === 401;
}

/** Calls as whoever is signed in, and replaces an expired token on the way. */
export async function call(
  method: string,
  path: string,
  body?: Body,
  headers?: Record<string, string>,
): Promise<Response> {
  const attempt = (): Promise<Response> =>
    send(method, path, body, { ...headers, authorization: `Bearer ${session()?.token}` });
  try {
    return await attempt().catch(async (error) => {
      if (!isUnauthorized(error)) throw error;
      renewal ??= renew(error).finally(() => {
        renewal = undefined;
      });
      await renewal;
      return attempt();
    });
  } catch (error) {
    if (isUnauthorized(error) && session()) endSession(error.message);
    throw error;
  }
}

export function get<T>(path: string, query: Record<string, unknown> = {}): Promise<T> {
  return read(call('GET', withQuery(path, query)));
}

export function post<T>(path: string, body: object = {}): Promise<T> {
  return read(call('POST', path, body));
}

export function put<T>(path: string, body: object): Promise<T> {
  return read(call('PUT', path, body));
}

/** With a version, it fails rather than overwrite what someone else has changed since. */
export function patch<T>(path: string, body: object, version?: number): Promise<T> {
  return read(call('PATCH', path, body, version ? { 'if-match': `"${version}"` } : {}));
}

export function remove(path: string): Promise<void> {
  return read(call('DELETE', path));
}

/** Every page of a list. `onPage` is shown all that has come so far. */
export async function getAll<T>(path: string, onPage?: (items: T[]) => void): Promise<T[]> {
  let items: T[] = [];
  let cursor: string | null = null;
  do {
    const page: Page<T> = await get(path, { limit: 500, cursor });
    items = [...items, ...page.items];
    cursor = page.nextCursor;
    onPage?.(items);
  } while (cursor);
  return items;
}

/** Reads until the thing is finished, or the reads are used up. */
export async function poll<T>(path: string, done: (thing: T) => boolean, reads = 3600): Promise<T> {
  for (let count = 1; ; count++) {
    const thing = await get<T>(path);
    if (done(thing) || count >= reads) return thing;
    await new Promise((resume) => setTimeout(resume, Math.min(250 * count, 1000)));
  }
}
