import { actions } from '../adapters/items/actions.ts';
import { links } from '../adapters/items/links.ts';
import { reservations } from '../adapters/items/reservations.ts';
import { logger } from '../adapters/logger.ts';
import { transact } from '../adapters/table/transact.ts';
import type { Transaction } from '../adapters/table/transaction.ts';
import type { Caller } from '../domain/access.ts';
import { PROBLEM_STATUS, Problem } from '../domain/problem.ts';
import type { Action } from '../domain/reports/action.ts';
import type { Request } from './request.ts';
import type { Response } from './response.ts';

/** Only what has the shape of our own ids is logged: anything else a caller sent could be a code. */
function idIn(value: unknown): string | undefined {
  return typeof value === 'string' && /^[a-z]{3}_[0-9a-z]{26}$/.test(value) ? value : undefined;
}

type Thing = Partial<Record<'id' | 'clientId' | 'companyId' | 'siteId', unknown>>;

function thingIn({ body, headers }: Response): Thing {
  return body && headers['content-type'] === 'application/json' ? JSON.parse(body) : {};
}

/** For an answer that wraps the thing, or names it in a dialect. */
function thingStaged(tx: Transaction): Thing {
  const link = tx.staged(links).at(-1);
  const reservation =
    tx.staged(reservations).at(-1) ?? (link && tx.peek(reservations, link.reservationId));
  return reservation ? { id: reservation.id, siteId: reservation.siteId } : {};
}

/** One request's line in the action log. A read gets none. */
export class ActionEntry {
  readonly #matched: Request['matched'];
  readonly #caller: Caller;
  #thing: Thing = {};

  constructor({ method, matched }: Request, caller: Caller) {
    this.#matched = method === 'GET' ? undefined : matched;
    this.#caller = caller;
  }

  /** Files the line under the site of the thing acted on, and an admin's under its company. */
  readonly concerns = (thing: unknown): void => {
    this.#thing = thing ?? {};
  };

  /** Adds the line to the change's own transaction. */
  stage(tx: Transaction, response: Response): void {
    if (!this.#matched) return;
    const given = thingIn(response);
    const answer = idIn(given.id ?? given.clientId) ? given : { ...given, ...thingStaged(tx) };
    const resultId = idIn(answer.id ?? answer.clientId);
    const subjectId = this.#matched.id ?? resultId;
    this.#create(
      tx,
      { ...answer, ...this.#thing },
      {
        status: response.statusCode,
        subjectId,
        resultId: resultId === subjectId ? undefined : resultId,
      },
    );
  }

  /** Logs a refusal and passes it on. */
  async refused(error: unknown): Promise<never> {
    if (!this.#matched || !(error instanceof Problem)) throw error;
    const status = PROBLEM_STATUS[error.code];
    // A 401 has no caller to name.
    if (status === 401) throw error;
    const outcome = { status, refusal: error.code, subjectId: idIn(this.#matched.id) };
    await transact(async (tx) => this.#create(tx, this.#thing, outcome)).catch((failure) =>
      logger.error('A refusal could not be logged', { error: failure }),
    );
    throw error;
  }

  #create(
    tx: Transaction,
    thing: Thing,
    outcome: Pick<Action, 'status' | 'refusal' | 'subjectId' | 'resultId'>,
  ): void {
    const { clientId, role, companyId, siteId } = this.#caller;
    const subjectIf = (prefix: string): string | undefined =>
      outcome.subjectId?.startsWith(prefix) ? idIn(outcome.subjectId) : undefined;
    tx.create(actions, 'act', {
      ...outcome,
      operation: `${this.#matched?.operation}`,
      clientId,
      role,
      companyId: companyId ?? idIn(thing.companyId) ?? subjectIf('com_'),
      siteId: idIn(thing.siteId) ?? subjectIf('sit_') ?? siteId,
    });
  }
}
