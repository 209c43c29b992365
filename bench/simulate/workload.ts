import type { Client } from './client.ts';
import type { Operation } from './history.ts';
import { badgeOf, type Network } from './network.ts';
import { CASH_ON_DELIVERY, HOUR, ROUND_MS, type Step, type Story } from './plan.ts';

const FEE_PAYMENT = 700;
const EXTENSION_DAYS = 2;

interface Booked {
  id: string;
  codes: Record<string, string>;
  lockers: { id: string; towerId: string }[];
  metadata: { story: string };
}

type Result = Pick<Operation, 'outcome' | 'refusal' | 'answers' | 'amount' | 'badgeOf'>;

const money = (amount: number): object => ({ amount, currency: 'USD' });

/** Carries out steps as partners and people would, and writes down what they were told. */
export class Workload {
  readonly operations: Operation[] = [];
  readonly #client: Client;
  readonly #network: Network;
  /** By the story's name. */
  readonly #booked = new Map<string, { story: Story; reservation: Booked }>();

  constructor(client: Client, network: Network) {
    this.#client = client;
    this.#network = network;
  }

  /** A story whose booking was refused goes no further. */
  canPlay({ action, story }: Step): boolean {
    return action === 'book' || this.#booked.has(story.name);
  }

  lockerIdsOf({ name }: Story): string[] {
    return this.#booked.get(name)?.reservation.lockers.map(({ id }) => id) ?? [];
  }

  async play(step: Step): Promise<void> {
    const { key, story, action } = step;
    const booked = this.#booked.get(story.name)?.reservation;
    const atTower =
      action === 'guess' || (step.atTower && ['dropoff', 'pickup', 'access'].includes(action));
    const at = this.#client.now;
    let result: Result;
    if (!booked) result = await this.#book(step);
    else result = await (atTower ? this.#present(step, booked) : this.#act(step, booked));
    const reservationId = this.#booked.get(story.name)?.reservation.id;
    this.operations.push({ key, story, action, atTower, at, reservationId, ...result });
  }

  /** Staff take out what is listed as expired. This is the one part that the plan does not fix. */
  async removals(round: string): Promise<Step[]> {
    const { caller, siteId } = this.#network.tenants.parcel;
    const query = new URLSearchParams({ siteId, status: 'expired', limit: '100' });
    const { items } = await caller.must<{ items: Booked[] }>('GET', `/v1/reservations?${query}`);
    return items.flatMap(({ metadata }) => {
      const story = this.#booked.get(metadata.story)?.story;
      const key = `${metadata.story}-${round}-removal`;
      return story ? [{ key, story, action: 'removal', atTower: false, doubled: false }] : [];
    });
  }

  #book(step: Step): Promise<Result> {
    const { story } = step;
    const { siteId, accountIds } = this.#network.tenants[story.kind];
    const own =
      story.kind === 'personal'
        ? { accountId: accountIds[story.person] }
        : {
            accountId: accountIds[story.shopper],
            items: [{ size: story.size }],
            cashOnDelivery: story.cashOnDelivery ? money(CASH_ON_DELIVERY) : undefined,
          };
    const until = new Date(this.#client.now + 2 * ROUND_MS + HOUR).toISOString();
    const body = { kind: story.kind, siteId, until, metadata: { story: story.name }, ...own };
    return this.#post(step, '/v1/reservations', body, (reservation) =>
      this.#booked.set(story.name, { story, reservation }),
    );
  }

  async #act(step: Step, { id }: Booked): Promise<Result> {
    const { story, action, key } = step;
    const post = (verb: string, body: object): Promise<Result> =>
      this.#post(step, `/v1/reservations/${id}/${verb}`, body);
    if (action === 'cancel' || action === 'release') return post(action, {});
    if (action === 'extend') {
      return { ...(await post(action, { days: EXTENSION_DAYS })), amount: EXTENSION_DAYS };
    }
    if (action !== 'pay') return post('open', { purpose: action });
    const amount = story.kind === 'parcel' && story.cashOnDelivery ? CASH_ON_DELIVERY : FEE_PAYMENT;
    return { ...(await post('payments', { amount: money(amount), reference: key })), amount };
  }

  async #post(
    { story, key, doubled }: Step,
    path: string,
    body: object,
    onAnswer?: (answer: Booked) => unknown,
  ): Promise<Result> {
    const { caller } = this.#network.tenants[story.kind];
    const replies = await Promise.all(
      Array.from({ length: doubled ? 2 : 1 }, () => caller.ask<Booked>('POST', path, body, key)),
    );
    // Anything else means that the workload itself is at fault, and must not pass for a refusal.
    const odd = replies.find(({ status }) => [400, 401, 403, 404, 429].includes(status));
    if (odd) throw new Error(`${key} answered ${odd.status} ${JSON.stringify(odd.body)}`);
    const answers = replies.filter(({ status }) => status < 300).map((reply) => reply.body);
    if (!answers[0]) return { outcome: 'refused', refusal: replies[0]?.body.code, answers: [] };
    onAnswer?.(answers[0]);
    return { outcome: 'acknowledged', answers: answers.map(({ id }) => id) };
  }

  async #present({ story, action, badge }: Step, { codes, lockers }: Booked): Promise<Result> {
    const tower = `/towers/${lockers[0]?.towerId}`;
    if (story.kind !== 'personal' || !badge) {
      const code = action === 'guess' ? 'NO-SUCH-CODE' : codes[action];
      return this.#watchDoors(`${tower}/keypad`, { code });
    }
    const result = await this.#watchDoors(`${tower}/badge`, { badgeId: badgeOf(story.person) });
    return { ...result, badgeOf: this.#network.tenants.personal.accountIds[story.person] };
  }

  async #watchDoors(path: string, body: object): Promise<Result> {
    const seen = await this.#client.controlOnce<{ opened: number[]; refusal?: string }>(path, body);
    if (seen?.opened.length) return { outcome: 'acknowledged', answers: [] };
    const refusal = seen?.refusal === 'NO_ANSWER' ? undefined : seen?.refusal;
    return { outcome: refusal ? 'refused' : 'unknown', refusal, answers: [] };
  }
}
