import { derivedId } from '../../adapters/ids.ts';
import { reply } from '../../adapters/iot.ts';
import { openings } from '../../adapters/items/reservations.ts';
import { keypads } from '../../adapters/items/sites.ts';
import { transact } from '../../adapters/table/transact.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { fresh } from '../../domain/entity.ts';
import { addMiss, hasMissed, isThrottled, type Keypad } from '../../domain/network/keypad.ts';
import type { Tower } from '../../domain/network/tower.ts';
import { Problem } from '../../domain/problem.ts';
import { COMMAND_LIFE_MS } from '../../domain/reservations/opening.ts';
import { REFUSALS, type Refusal } from '../../domain/reservations/refusal.ts';
import { emitTower } from '../events/emit.ts';
import { commandTowers } from './commands.ts';
import { type Asked, answerOf, type Outcome } from './outcome.ts';
import { type Envelope, hearFrom } from './presence.ts';
import { actOnCode } from './typed-code.ts';

export type KeypadRequest = { id: string; at: number } & ({ code: string } | { badgeId: string });

/** Nothing if the code or badge is not known at all. */
async function attempt(
  tx: Transaction,
  tower: Tower,
  request: KeypadRequest,
  asked: Asked,
): Promise<Outcome | undefined> {
  return 'code' in request ? actOnCode(tx, tower, request.code, asked) : undefined;
}

function refusalFor(error: unknown): Refusal {
  if (!(error instanceof Problem) || error.code === 'BUSY') throw error;
  return error.code in REFUSALS ? (error.code as Refusal) : 'NOT_POSSIBLE';
}

function countMiss(tx: Transaction, tower: Tower, keypad: Keypad, requestId: string): void {
  const missed = tx.put(keypads, addMiss(keypad, requestId, tx.now));
  if (isThrottled(missed, tx.now)) emitTower(tx, tower, { type: 'tower.throttled' });
}

async function decide(
  tx: Transaction,
  envelope: Envelope,
  request: KeypadRequest,
): Promise<Outcome | undefined> {
  // Whoever typed it has gone, and the door must not open for the next person to walk by.
  if (tx.now - Math.min(request.at, envelope.receivedAt) > COMMAND_LIFE_MS) return undefined;
  const { towerId } = envelope;
  const id = derivedId('opn', towerId, request.id);
  const [tower, earlier, keypad = { ...fresh(towerId, tx.now), misses: [] }] = await Promise.all([
    hearFrom(tx, envelope),
    tx.get(openings, id),
    tx.get(keypads, towerId),
  ]);
  if (!tower) return undefined;
  if (earlier) {
    if (tx.now < earlier.expiresAt) commandTowers(tx, earlier);
    return earlier;
  }
  const unknown = 'code' in request ? 'UNKNOWN_CODE' : 'UNKNOWN_BADGE';
  if (hasMissed(keypad, request.id)) return unknown;
  if (isThrottled(keypad, tx.now)) return 'THROTTLED';
  // Guesses sent all at once must not each be judged by the count from before the others.
  tx.pin(keypads, towerId);
  const outcome = await attempt(tx, tower, request, { id, requestId: request.id, towerId });
  if (!outcome) countMiss(tx, tower, keypad, request.id);
  return outcome ?? unknown;
}

export async function answerKeypad(envelope: Envelope, request: KeypadRequest): Promise<void> {
  const outcome = await transact((tx) => decide(tx, envelope, request)).catch(refusalFor);
  if (outcome) await reply(envelope.towerId, 'answers', { id: request.id, ...answerOf(outcome) });
}
