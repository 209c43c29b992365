import { createHash } from 'node:crypto';

/** Late enough to reorder deliveries, and to outlast an unlock command now and then. */
const MAX_LATENESS_MS = 45_000;

/** Where a fault can strike. */
export type Place =
  'call' | 'function' | 'entry' | 'index' | 'stream' | 'queue' | 'invocation' | 'mqtt';

/** A death is drawn at each call, and costs a cold start: as much work as a hundred calls. */
const WEIGHTS: Partial<Record<Place, number>> = { function: 0.04 };

/**
 * Seeded misfortune. Each `subject` at each place has a sequence of draws to itself, so what befalls
 * one does not depend on how it races with the others.
 */
export class Faults {
  #seed = '';
  #rate = 0;
  readonly #draws = new Map<string, number>();
  readonly #injected: Record<string, number> = {};

  configure({ seed, rate }: { seed: number | string; rate: number }): void {
    this.#seed = String(seed);
    this.#rate = rate;
    this.#draws.clear();
  }

  get active(): boolean {
    return this.#rate > 0;
  }

  /** How often each fault has struck since the sandbox started. */
  get injected(): Record<string, number> {
    return { ...this.#injected };
  }

  /** One of `kinds` for the configured share of calls, and otherwise nothing. */
  strike<Kind extends string>(
    place: Place,
    subject: string,
    kinds: readonly Kind[],
  ): Kind | undefined {
    if (!this.active || this.#draw(place, subject) >= this.#rate * (WEIGHTS[place] ?? 1)) return;
    const kind = this.pick(place, subject, kinds);
    const name = `${place} ${kind}`;
    this.#injected[name] = (this.#injected[name] ?? 0) + 1;
    return kind;
  }

  pick<Kind>(place: Place, subject: string, kinds: readonly Kind[]): Kind | undefined {
    return kinds[Math.floor(this.#draw(place, subject) * kinds.length)];
  }

  /** In sandbox milliseconds. */
  lateness(place: Place, subject: string): number {
    return Math.ceil(this.#draw(place, subject) * MAX_LATENESS_MS);
  }

  /** The delays after which copies of one delivery arrive: mostly `[0]`. */
  deliveryDelays(place: Place, subject: string, { mayVanish = false } = {}): number[] {
    const kinds = ['repeated', 'late', ...(mayVanish ? ['vanished'] : [])];
    const fault = this.strike(place, subject, kinds);
    if (!fault) return [0];
    if (fault === 'vanished') return [];
    const delay = this.lateness(place, subject);
    return fault === 'repeated' ? [0, delay] : [delay];
  }

  #draw(place: Place, subject: string): number {
    const sequence = `${place}:${subject}`;
    const count = this.#draws.get(sequence) ?? 0;
    this.#draws.set(sequence, count + 1);
    const digest = createHash('sha256').update(`${this.#seed}:${sequence}:${count}`).digest();
    return digest.readUInt32BE() / 2 ** 32;
  }
}
