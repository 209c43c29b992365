import { buffer } from 'node:stream/consumers';
import { asText, isNothing } from '../../adapters/csv/cells.ts';
import { type Cell, csvLines } from '../../adapters/csv/writer.ts';
import { lockersAt } from '../../adapters/items/lockers.ts';
import { walk } from '../../adapters/table/list.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, owns, seesLocker } from '../../domain/access.ts';
import { MAX_BODY_BYTES, MAX_ROWS } from '../../domain/imports/import.ts';
import type { Locker } from '../../domain/network/locker.ts';
import type { Site } from '../../domain/network/site.ts';
import { Problem } from '../../domain/problem.ts';
import { assigneeOf } from './assignments.ts';
import { allTowersAt } from './towers.ts';

const HEADER = 'number size tower door zone low features maintenance companyId employeeNumber';

/** Names towers rather than giving their ids, so that the file also fits another site. */
export async function exportLockers(
  tx: Transaction,
  caller: Caller,
  site: Site,
  towerId?: string,
): Promise<Buffer> {
  const towerNames = new Map((await allTowersAt(tx, site.id)).map(({ id, name }) => [id, name]));
  const keep = (locker: Locker): boolean =>
    seesLocker(caller, locker) && (towerId ?? locker.towerId) === locker.towerId;

  async function rowOf(locker: Locker): Promise<Cell[]> {
    const { number, size, door, zone, low, features, maintenance, companyId } = locker;
    const assignee = await assigneeOf(tx, locker);
    const cells = [
      ...[number, size, towerNames.get(locker.towerId), door, zone, low],
      ...[featuresCell(features), maintenance, site.companyId ? undefined : companyId],
      assignee && owns(caller, assignee) ? assignee.externalId : undefined,
    ];
    return cells.map((cell) => (typeof cell === 'string' ? asText(cell) : cell));
  }

  const rows: Cell[][] = [];
  for await (const page of walk({ ...lockersAt(site.id), keep })) {
    rows.push(...(await Promise.all(page.map(rowOf))));
    if (rows.length > MAX_ROWS) throw tooLarge();
  }
  const file = await buffer(csvLines(HEADER.split(' '), rows));
  if (file.length > MAX_BODY_BYTES) throw tooLarge();
  return file;
}

/** As JSON where a plain list would be read as something else. */
function featuresCell(features: string[]): string {
  const misread = features.some((name) => /[,;|[]/.test(name) || isNothing(name));
  return misread ? JSON.stringify(features) : features.join(', ');
}

function tooLarge(): Problem {
  const limit = `${MAX_ROWS} lockers or ${MAX_BODY_BYTES / 2 ** 20} MB`;
  return new Problem('TOO_LARGE', `An export can hold ${limit}. Export by towerId.`);
}
