/** The rules of a shadow's JSON. No I/O. */
import { isDeepStrictEqual } from 'node:util';

export type Tree = Record<string, unknown>;

export function isTree(value: unknown): value is Tree {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Objects merge, `null` deletes, and anything else replaces. An emptied object goes too. */
export function merge(base: Tree, patch: Tree): Tree {
  const merged = new Map(Object.entries(base));
  for (const [key, change] of Object.entries(patch)) {
    const old = merged.get(key);
    const value = isTree(change) ? merge(isTree(old) ? old : {}, change) : change;
    const emptied = isTree(value) && isEmpty(value) && isTree(change) && !isEmpty(change);
    if (value === null || emptied) merged.delete(key);
    else merged.set(key, value);
  }
  return Object.fromEntries(merged);
}

/** All that is desired and not reported, however long ago it was asked for. */
export function deltaOf({ desired, reported }: Tree): Tree | undefined {
  const delta = difference(isTree(desired) ? desired : {}, isTree(reported) ? reported : {});
  return isEmpty(delta) ? undefined : delta;
}

function difference(desired: Tree, reported: Tree): Tree {
  const entries = Object.entries(desired).flatMap(([key, wanted]): [string, unknown][] => {
    const actual = reported[key];
    if (!isTree(wanted)) return isDeepStrictEqual(wanted, actual) ? [] : [[key, wanted]];
    const inner = difference(wanted, isTree(actual) ? actual : {});
    return isEmpty(inner) ? [] : [[key, inner]];
  });
  return Object.fromEntries(entries);
}

/** The metadata of `value`: when each leaf was last written, `patch` having come at `timestamp`. */
export function stamp(value: unknown, patch: unknown, before: unknown, timestamp: number): unknown {
  if (patch === undefined) return before;
  if (Array.isArray(value)) return value.map((item) => stamp(item, item, undefined, timestamp));
  if (!isTree(value)) return { timestamp };
  return mapTree(value, (item, key) => stamp(item, at(patch, key), at(before, key), timestamp));
}

/** The part of `metadata` that describes `value`. */
export function metadataOf(value: unknown, metadata: unknown): unknown {
  return isTree(value)
    ? mapTree(value, (item, key) => metadataOf(item, at(metadata, key)))
    : metadata;
}

export function depthOf(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  return 1 + Object.values(value).reduce((most, item) => Math.max(most, depthOf(item)), 0);
}

export function hasNullInArray(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return (
    (Array.isArray(value) && value.includes(null)) || Object.values(value).some(hasNullInArray)
  );
}

function mapTree(tree: Tree, change: (value: unknown, key: string) => unknown): Tree {
  return Object.fromEntries(Object.entries(tree).map(([key, value]) => [key, change(value, key)]));
}

function at(tree: unknown, key: string): unknown {
  return isTree(tree) && Object.hasOwn(tree, key) ? tree[key] : undefined;
}

function isEmpty(tree: Tree): boolean {
  return Object.keys(tree).length === 0;
}
