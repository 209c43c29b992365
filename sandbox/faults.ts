import { createHash } from 'node:crypto';

/** Late enough to reorder deliveries, and to outlast an unlock command now and then. */
const MAX_LATENESS_MS = 45_000;

/** Seeded misfortune: the same seed gives the same sequence of draws. */
export class Faults {
  #seed = '';
  #rate = 0;
  #draws = 0;

  configure({ seed, rate }: { seed: number | string; rate: number }): void {
    this.#seed = String(seed);
    this.#rate = rate;
    this.#draws = 0;
  }

  get active(): boolean {
    return this.#rate > 0;
  }

  /** One of `kinds` for the configured share of calls, and otherwise nothing. */
  strike<Kind>(kinds: readonly Kind[]): Kind | undefined {
    return this.active && this.#draw() < this.#rate ? this.pick(kinds) : undefined;
  }

  pick<Kind>(kinds: readonly Kind[]): Kind | undefined {
    return kinds[Math.floor(this.#draw() * kinds.length)];
  }

  /** The delays, in sandbox milliseconds, after which copies of one delivery arrive: mostly `[0]`. */
  deliveryDelays(): number[] {
    const fault = this.strike(['repeat', 'late'] as const);
    if (!fault) return [0];
    const delay = Math.ceil(this.#draw() * MAX_LATENESS_MS);
    return fault === 'repeat' ? [0, delay] : [delay];
  }

  #draw(): number {
    const digest = createHash('sha256')
      .update(`${this.#seed}:${this.#draws++}`)
      .digest();
    return digest.readUInt32BE() / 2 ** 32;
  }
}
