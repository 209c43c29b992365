/** Small changes to a valid request. None makes a URL, so none can send a call anywhere new. */

import fc from 'fast-check';
import { Raw } from './wire.ts';

const ODD_TEXT = [
  ...[
    '',
    ' ',
    '\0',
    '\ud800',
    '\u202e',
    '\ufeff',
    '\u0301',
    '\uffff',
    '\u{10ffff}',
    'İ',
    'ﷺ',
    '👩‍👩‍👧',
  ],
  ...[
    '#',
    '%',
    '*',
    '"',
    '\\',
    '$&',
    '{{',
    '=1+1',
    '<b>',
    ',',
    '-',
    '.',
    '0',
    '-0',
    '1e999',
    'NaN',
  ],
  ...['__proto__', 'constructor', 'toString', 'undefined', 'null'],
];
const ODD_TIMES = [
  ...['1970-01-01T00:00:00Z', '0000-01-01T00:00:00Z', '9998-12-31T23:59:59.999Z', '2026-02-30'],
  ...['2026-02-02T09:00:00.000000001+23:59', '2026-02-01T01:00:00-23:59', '2028-01-31T00:00:00Z'],
  ...[
    '2026-03-29T02:30:00+01:00',
    '2016-12-31T23:59:60Z',
    '1970-01-01',
    '9998-12-31',
    '0001-01-01',
  ],
];
const ODD_NUMBERS = [
  ...[0, -1, 0.5, 1 / 3, 1e-7, 1e-200, 5e-324, 90, -180, 365, 1000, 1e11, 2 ** 31, 2 ** 53, 1e308],
  ...['-0', '1e999', '9'.repeat(400)].map((text) => new Raw(text)),
];

const nested = (depth) => new Raw(`${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`);
const oddWord = fc.constantFrom(...ODD_TEXT);
/** Without a colon, it is no URL. */
const unicode = fc.string({ unit: 'binary', size: 'small' }).filter((text) => !text.includes(':'));
/** At and around the lengths that fields allow, in characters of up to four bytes. */
const long = fc
  .tuple(
    fc.constantFrom('x', 'ż', '語', '😀', 'ﷺ', 'İ', 'a '),
    fc.constantFrom(16, 32, 64, 100, 128, 200, 500, 1000),
  )
  .map(([unit, length]) => unit.repeat(length));
const oddNumber = fc.constantFrom(...ODD_NUMBERS);
const wrongType = fc.oneof(
  fc.constantFrom(null, undefined, true, false, [], {}, [null], nested(14), nested(1500)),
  fc.constant(new Raw('{"__proto__":{"a":1},"":"","\\ud800":1e-200}')),
  oddNumber,
  oddWord,
);

function ofSameType(value) {
  if (typeof value === 'number') return oddNumber;
  if (typeof value === 'boolean') return fc.constant(!value);
  if (Array.isArray(value))
    return fc.constantFrom(0, 2, 8, 300).map((n) => Array(n).fill(value[0]));
  if (typeof value !== 'string') return fc.constantFrom(null, {});
  if (/^\d{4}-\d\d-\d\d/.test(value)) return fc.constantFrom(...ODD_TIMES);
  // A URL among the examples has a path, so what is added to it stays in that path.
  return fc.oneof(
    oddWord,
    unicode,
    long,
    fc.oneof(oddWord, unicode).map((more) => value + more),
  );
}

function placesIn(value, path) {
  if (typeof value !== 'object') return [{ path, value }];
  const inner = Object.entries(value).flatMap(([name, each]) => placesIn(each, [...path, name]));
  return path.length > 1 ? [{ path, value }, ...inner] : inner;
}

function withValue(whole, [name, ...rest], value) {
  const copy = Array.isArray(whole) ? [...whole] : { ...whole };
  copy[name] = rest.length > 0 ? withValue(whole[name], rest, value) : value;
  return copy;
}

/** The request with up to two of its optional fields as well. */
export function variantsOf({ optional, ...request }) {
  const extras = Object.entries(optional).flatMap(([part, fields]) =>
    Object.entries(fields)
      .filter(([name]) => name !== 'cursor')
      .map(([name, value]) => [[part, name], value]),
  );
  return fc
    .shuffledSubarray(extras, { maxLength: Math.min(2, extras.length) })
    .map((some) => some.reduce((each, [path, value]) => withValue(each, path, value), request));
}

const oddHeader = fc.tuple(
  fc.constantFrom('idempotency-key', 'if-match', 'content-type', 'lok-grant-token'),
  fc.constantFrom('', '"', 'W/', ',,', 'ÿþ', 'a.b.c', 'k'.repeat(255), 'k'.repeat(3000)),
);

/** Mostly with a value of the right type, which has a chance of getting past the schema. */
export function mutationsOf(example) {
  return variantsOf(example).chain((request) => {
    const places = ['params', 'query', 'body']
      .filter((part) => request[part] !== undefined)
      .flatMap((part) => placesIn(request[part], [part]));
    const inHeader = oddHeader.map(([name, value]) => withValue(request, ['headers', name], value));
    if (places.length === 0) return inHeader;
    // A changed id in the path only ever finds nothing.
    const weighted = places.map(({ path, value }) => ({
      weight: path[0] === 'params' ? 1 : 6,
      arbitrary: fc
        .oneof({ weight: 4, arbitrary: ofSameType(value) }, { weight: 1, arbitrary: wrongType })
        .map((odd) => withValue(request, path, odd)),
    }));
    return fc.oneof(...weighted, { weight: 1, arbitrary: inHeader });
  });
}

export const OVERSIZE = new Raw(JSON.stringify({ name: 'x'.repeat(300_000) }));
export const DEEP = new Raw(`${'['.repeat(20_000)}${']'.repeat(20_000)}`);

/** Damages what a cursor decodes to, past the mark by which a list knows its own. */
export const cursorDamage = fc
  .tuple(
    fc.nat(60),
    fc.nat(60),
    fc.constantFrom(
      '',
      '~',
      ' ',
      '#',
      '-1',
      '1e999',
      '"',
      '[]',
      'null',
      '9'.repeat(30),
      'z'.repeat(890),
      'ÿ',
    ),
  )
  .map(([at, cut, put]) => (cursor) => {
    const text = Buffer.from(cursor, 'base64url').toString('latin1');
    const start = Math.max(0, text.length - at);
    const damaged = text.slice(0, start) + put + text.slice(start + cut);
    return Buffer.from(damaged, 'latin1').toString('base64url');
  });
