import type { Credentials } from './session.ts';

export interface FieldError {
  path: string;
  message: string;
}

/** An answer other than success, or no answer, whose status is 0. */
export class Refusal extends Error {
  readonly status: number;
  readonly errors: FieldError[];

  constructor(message: string, status: number, errors: FieldError[] = []) {
    super(message);
    this.status = status;
    this.errors = errors;
  }
}

export type Body = object | undefined;

function encode(body: Body): [BodyInit?, string?] {
  if (body instanceof URLSearchParams || body === undefined) return [body];
  if (body instanceof Blob) return [body, 'application/octet-stream'];
  return [JSON.stringify(body), 'application/json'];
}

export async function send(
  method: string,
  path: string,
  content?: Body,
  headers: Record<string, string> = {},
): Promise<Response> {
  const [body, type] = encode(content);
  const response = await fetch(path, {
    method,
    body,
    // Without this, a refused secret would make the browser ask for a password itself.
    credentials: 'omit',
    headers: { ...headers, ...(type && { 'content-type': type }) },
  }).catch(() => {
    throw new Refusal('Cubby cannot be reached. Check your connection.', 0);
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  const detail = problem.detail ?? problem.error_description;
  throw new Refusal(
    detail ?? `Cubby answered ${response.status}.`,
    response.status,
    problem.errors,
  );
}

export async function read<T>(answer: Promise<Response>): Promise<T> {
  const response = await answer;
  return response.status === 204 ? (undefined as T) : response.json();
}

export async function requestToken({ clientId, clientSecret }: Credentials): Promise<string> {
  const form = new URLSearchParams({
    grant_type: 'client_credentials',
    client_id: clientId,
    client_secret: clientSecret,
  });
  return (await read<{ access_token: string }>(send('POST', '/oauth/token', form))).access_token;
}

/** Leaves out what is empty. */
export function withQuery(path: string, fields: Record<string, unknown>): string {
  const url = new URL(path, location.origin);
  for (const [name, value] of Object.entries(fields)) {
    if ((value ?? '') !== '') url.searchParams.set(name, `${value}`);
  }
  return url.pathname + url.search;
}
