import { derivedId } from '../../adapters/ids.ts';
import { reply } from '../../adapters/iot.ts';
import { openings } from '../../adapters/items/reservations.ts';
import { towers } from '../../adapters/items/sites.ts';
import { transact } from '../../adapters/table/transact.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import type { Tower } from '../../domain/network/site.ts';
import { COMMAND_LIFE_MS, type Opening, type Refusal } from '../../domain/reservations/opening.ts';
import { findByCode } from '../reservations/codes.ts';
import { commandTowers, requestOpening } from '../reservations/open.ts';

export interface KeypadRequest {
  id: string;
  at: number;
  code: string;
}

async function tryCode(
  tx: Transaction,
  tower: Tower,
  openingId: string,
  request: KeypadRequest,
): Promise<Opening | Refusal> {
  const match = await findByCode(tx, tower.siteId, request.code);
  if (!match || match.name === 'cancel') return 'UNKNOWN_CODE';
  return requestOpening(tx, match.reservation, {
    id: openingId,
    purpose: match.name,
    via: 'keypad',
    requestId: request.id,
    towerId: tower.id,
  });
}

export async function answerKeypad(towerId: string, request: KeypadRequest): Promise<void> {
  const outcome = await transact(async (tx) => {
    // Whoever typed it has gone, and the door must not open for the next person to walk by.
    if (tx.now - request.at > COMMAND_LIFE_MS) return undefined;
    const openingId = derivedId('opn', towerId, request.id);
    const [tower, earlier] = await Promise.all([
      tx.get(towers, towerId),
      tx.get(openings, openingId),
    ]);
    if (!earlier) return tower && tryCode(tx, tower, openingId, request);
    commandTowers(tx, earlier);
    return earlier;
  });
  if (outcome === undefined) return;
  const answer =
    typeof outcome === 'string'
      ? { refusal: outcome }
      : { commandId: outcome.id, doors: outcome.doors.map(({ door }) => door) };
  await reply(towerId, 'answers', { id: request.id, ...answer });
}
