import { sha256 } from '../ids.ts';

/**
 * A partition takes 1,000 writes a second, so one that every booking would write to is split.
 * Readers visit every shard, so a count may be raised later without moving any item.
 */
export const LIST_SHARDS = 8;
export const DUE_SHARDS = 16;

export function shardFor(partition: string, id: string, count: number = LIST_SHARDS): string {
  return `${partition}#${Number.parseInt(sha256(id).slice(0, 6), 16) % count}`;
}

export function shardsOf(partition: string, count: number = LIST_SHARDS): string[] {
  return Array.from({ length: count }, (_, shard) => `${partition}#${shard}`);
}
