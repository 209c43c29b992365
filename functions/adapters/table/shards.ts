import { sha256 } from '../ids.ts';

/**
 * A partition takes 1,000 writes a second, so one that every booking would write to is split. The
 * busiest is the due index, at about 14 writes a parcel: four shards carry 280 parcels a second.
 * Readers visit every shard, so the count may be raised later without moving any item.
 */
const SHARDS = 4;

export function shardFor(partition: string, id: string): string {
  return `${partition}#${Number.parseInt(sha256(id).slice(0, 6), 16) % SHARDS}`;
}

export function shardsOf(partition: string): string[] {
  return Array.from({ length: SHARDS }, (_, shard) => `${partition}#${shard}`);
}
