import { isDeepStrictEqual } from 'node:util';
import { unsupported } from '../aws/service.ts';
import type { Ground } from '../cloud.ts';
import { entryIn } from './capacity.ts';
import type { StreamRecord } from './stream.ts';
import { type Index, type Item, keyNames, keyOf, type Table } from './table.ts';

export interface IndexQuery {
  IndexName?: string;
  KeyConditionExpression?: string;
  ExpressionAttributeValues?: Item;
  ScanIndexForward?: boolean;
  ExclusiveStartKey?: Item;
  Limit?: number;
}

export interface IndexPage {
  Items: Item[];
  Count: number;
  LastEvaluatedKey?: Item;
}

/** What an index goes on showing of an item: its old entry, or nothing if it had none. */
interface Lag {
  entry?: Item;
  until: number;
}

const RANGE = /^\w+ = (:\w+) AND \w+ BETWEEN (:\w+) AND (:\w+)$/;

/** Holds some changes back from a table's global indexes, which DynamoDB Local updates at once. */
export class IndexLag {
  readonly #ground: Pick<Ground, 'clock' | 'faults'>;
  readonly #table: Table;
  /** By the item's key. */
  readonly #lags: Map<Index, Map<string, Lag>>;

  constructor(ground: Pick<Ground, 'clock' | 'faults'>, table: Table) {
    this.#ground = ground;
    this.#table = table;
    const { GlobalSecondaryIndexes = [] } = table.properties;
    this.#lags = new Map(GlobalSecondaryIndexes.map((index) => [index, new Map()]));
  }

  note({ dynamodb: { Keys, OldImage, NewImage } }: StreamRecord): void {
    const { clock, faults } = this.#ground;
    if (!faults.active) return;
    const key = keyOf(this.#table, Keys);
    for (const [index, lags] of this.#lags) {
      for (const [each, { until }] of lags) if (until <= clock.now()) lags.delete(each);
      const [entry, next] = [OldImage, NewImage].map((item) =>
        entryIn(index, this.#table.properties, item),
      );
      if (lags.has(key) || isDeepStrictEqual(entry, next)) continue;
      if (!faults.strike('index', index.IndexName, ['lagged'])) continue;
      lags.set(key, { entry, until: clock.now() + faults.lateness('index', index.IndexName) });
    }
  }

  /** The page as the lagging index would have answered. */
  apply(query: IndexQuery, page: IndexPage): IndexPage {
    const [index, all] =
      [...this.#lags].find(([{ IndexName }]) => IndexName === query.IndexName) ?? [];
    const lags = new Map(
      [...(all ?? [])].filter(([, lag]) => lag.until > this.#ground.clock.now()),
    );
    if (!index || lags.size === 0) return page;

    const [partitionName = '', sortName = ''] = keyNames(index.KeySchema);
    const sortKey = (item: Item): string => item[sortName]?.S ?? '';
    const direction = query.ScanIndexForward === false ? -1 : 1;
    const order = (a: Item, b: Item): number =>
      direction * (Number(sortKey(a) > sortKey(b)) - Number(sortKey(a) < sortKey(b)));
    const [partition, low = '', high = ''] = rangeOf(query);
    const belongs = (entry: Item): boolean =>
      entry[partitionName]?.S === partition &&
      low <= sortKey(entry) &&
      sortKey(entry) <= high &&
      (!query.ExclusiveStartKey || order(entry, query.ExclusiveStartKey) > 0) &&
      (!page.LastEvaluatedKey || order(entry, page.LastEvaluatedKey) <= 0);

    const current = page.Items.filter((item) => !lags.has(keyOf(this.#table, item)));
    const stale = [...lags.values()].flatMap(({ entry }) =>
      entry && belongs(entry) ? [entry] : [],
    );
    const seen = [...current, ...stale].sort(order);
    const Items = seen.slice(0, query.Limit);
    const cutAt = Items.length < seen.length ? Items.at(-1) : undefined;
    const LastEvaluatedKey = cutAt ? this.#positionOf(index, cutAt) : page.LastEvaluatedKey;
    return { ...page, Items, Count: Items.length, LastEvaluatedKey };
  }

  #positionOf(index: Index, entry: Item): Item {
    const names = keyNames([...this.#table.properties.KeySchema, ...index.KeySchema]);
    return Object.fromEntries(Object.entries(entry).filter(([name]) => names.includes(name)));
  }
}

function rangeOf(query: IndexQuery): (string | undefined)[] {
  const names = RANGE.exec(query.KeyConditionExpression ?? '')?.slice(1);
  if (!names) throw unsupported(`index lag for ${query.KeyConditionExpression}`);
  return names.map((name) => query.ExpressionAttributeValues?.[name]?.S);
}
