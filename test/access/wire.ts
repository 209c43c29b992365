import { send } from '../support/api.ts';

/** Goes into a body as it is: for what `JSON.stringify` would not or could not write. */
export class Raw {
  constructor(readonly text: string) {}
}

function jsonOf(value) {
  if (value instanceof Raw) return value.text;
  if (Array.isArray(value)) return `[${value.map(jsonOf)}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  const fields = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{${fields.map(([name, each]) => `${JSON.stringify(name)}:${jsonOf(each)}`)}}`;
}

const textOf = (value) => (typeof value === 'string' ? value : jsonOf(value)).toWellFormed();
const formOf = (fields) =>
  new URLSearchParams(Object.entries(fields).map(([name, value]) => [name, textOf(value)]));

function bodyOf({ bodyType = 'application/json' }, body) {
  if (body instanceof Raw || bodyType.endsWith('json')) return jsonOf(body);
  return bodyType.endsWith('urlencoded') ? `${formOf(body)}` : textOf(body);
}

/** Sends a request in the form that the route declares. */
export function call(route, { params, query, body, headers }, token?) {
  const path = route.path.replace(/\{(\w+)\}/g, (_, name) =>
    encodeURIComponent(textOf(params[name])),
  );
  return send(route.method, `${path}?${formOf(query)}`, {
    body: route.body && bodyOf(route, body),
    headers: {
      ...(route.body && { 'content-type': route.bodyType ?? 'application/json' }),
      ...(token && { authorization: `Bearer ${token}` }),
      ...headers,
    },
  });
}
