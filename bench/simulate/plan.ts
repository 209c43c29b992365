/** The workload, as a function of the seed alone. */
import { createHash } from 'node:crypto';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Four rounds make three days, so some steps fall on the very moment of a fee or a deadline. */
export const ROUND_MS = 18 * HOUR;
export const POLICY = { freeDays: 1, maxDays: 3, clock: 'elapsed' } as const;
/** The default sizes. */
export const DAILY_FEES = { small: 500, medium: 1000 } as const;
export const CASH_ON_DELIVERY = 2500;
const TOWERS = 3;
export const SHOPPERS = 3;
export const STAFF = 8;

const STORIES_PER_ROUND = 7;
/** An opening rush, in which bookings compete for the same lockers. */
const STORIES_IN_FIRST_ROUND = 16;

export type Size = keyof typeof DAILY_FEES;

export type Story = { name: string } & (
  | { kind: 'parcel'; size: Size; shopper: number; cashOnDelivery: boolean }
  | { kind: 'personal'; person: number }
);

export type Action =
  | 'book'
  | 'cancel'
  | 'dropoff'
  | 'pickup'
  | 'removal'
  | 'pay'
  | 'extend'
  | 'access'
  | 'release'
  | 'guess';

export interface Step {
  /** Also its idempotency key. */
  key: string;
  story: Story;
  action: Action;
  /** For what opens a door: by code or badge, and not by API. */
  atTower: boolean;
  /** At an office's tower, the person taps their badge in place of typing the code. */
  badge?: boolean;
  /** The request is sent twice at once. */
  doubled: boolean;
}

export interface Round {
  steps: Step[];
  /** Each tower's link. */
  links: ('up' | 'down' | 'silent')[];
}

/** An action, and how many rounds after the booking it comes. */
type Script = [Action, number][];

export class Dice {
  readonly #seed: string;
  #throws = 0;

  constructor(seed: string) {
    this.#seed = seed;
  }

  below(limit: number): number {
    const digest = createHash('sha256')
      .update(`${this.#seed}:${this.#throws++}`)
      .digest();
    return digest.readUInt32BE() % limit;
  }

  percent(chance: number): boolean {
    return this.below(100) < chance;
  }
}

/** Scripts ask for things that they have no right to as well: early, late, unpaid and again. */
function parcelScript(dice: Dice, cashOnDelivery: boolean): Script {
  const dropoff = 1 + Number(dice.percent(20));
  const pickup = dropoff + 1 + dice.below(dice.percent(30) ? 7 : 3);
  const maybe = (chance: number, ...script: Script): Script => (dice.percent(chance) ? script : []);
  if (dice.percent(6)) return [];
  return [
    ...maybe(12, ['cancel', 1]),
    ...maybe(10, ['pickup', 1]),
    ['dropoff', dropoff],
    ...maybe(25, ['dropoff', dropoff + 1]),
    ...maybe(10, ['guess', dropoff]),
    ...maybe(20, ['extend', dropoff + 1 + dice.below(6)]),
    ...maybe(cashOnDelivery ? 100 : 0, ['pickup', dropoff + 1]),
    ...maybe(cashOnDelivery ? 100 : 30, ['pay', pickup]),
    ...maybe(90, ['pickup', pickup + Number(cashOnDelivery)]),
    ...maybe(25, ['pickup', pickup + 1]),
  ];
}

function personalScript(dice: Dice): Script {
  const visits = [1, 1, 2, 3].filter(() => dice.percent(60));
  const release: Script = dice.percent(40) ? [['release', 1 + dice.below(2)]] : [];
  return [...visits.map((after): Script[number] => ['access', after]), ...release];
}

function newStory(dice: Dice, name: string): [Story, Script] {
  if (dice.percent(25)) {
    return [{ name, kind: 'personal', person: dice.below(STAFF) }, personalScript(dice)];
  }
  const size = dice.percent(60) ? 'small' : 'medium';
  const cashOnDelivery = dice.percent(25);
  const story = {
    name,
    kind: 'parcel',
    size,
    shopper: dice.below(SHOPPERS),
    cashOnDelivery,
  } as const;
  return [story, parcelScript(dice, cashOnDelivery)];
}

export function* planRounds(seed: number): Generator<Round, never> {
  const dice = new Dice(`plan:${seed}`);
  const ahead: Step[][] = [];
  for (let round = 0; ; round++) {
    for (let n = 0; n < (round === 0 ? STORIES_IN_FIRST_ROUND : STORIES_PER_ROUND); n++) {
      const [story, script] = newStory(dice, `${round}.${n}`);
      const whole: Script = [['book', 0], ...script];
      for (const [index, [action, after]] of whole.entries()) {
        const key = `${story.name}-${index}-${action}`;
        const [atTower, badge, doubled] = [dice.percent(60), dice.percent(50), dice.percent(15)];
        const step = { key, story, action, atTower, badge, doubled };
        ahead[after] = [...(ahead[after] ?? []), step];
      }
    }
    const links = Array.from({ length: TOWERS }, () => {
      if (dice.percent(85)) return 'up';
      return dice.percent(60) ? 'down' : 'silent';
    });
    yield { steps: ahead.shift() ?? [], links };
  }
}
