import { setImmediate as nextTurn } from 'node:timers/promises';

/** Counts the work in flight. Whatever hands work on must begin the next piece before it ends. */
export class Activity {
  #running = 0;
  #waiting: (() => void)[] = [];
  readonly #onError: (error: unknown) => void;

  constructor(onError: (error: unknown) => void = console.error) {
    this.#onError = onError;
  }

  /** Returns the function that ends the work; calling that again does nothing. */
  begin(): () => void {
    this.#running += 1;
    let ended = false;
    return () => {
      if (ended) return;
      ended = true;
      this.#running -= 1;
      if (this.#running === 0) for (const wake of this.#waiting.splice(0)) wake();
    };
  }

  /** For work whose outcome the caller awaits. */
  track<T>(work: Promise<T>): Promise<T> {
    return work.finally(this.begin());
  }

  /** For work that nobody awaits: a failure is reported instead of thrown. */
  spawn(work: () => unknown): void {
    const end = this.begin();
    Promise.resolve().then(work).catch(this.#onError).finally(end);
  }

  /** Resolves when nothing is in flight, and no pending promise callback is about to add more. */
  async settle(): Promise<void> {
    do {
      if (this.#running > 0) await new Promise<void>((wake) => this.#waiting.push(wake));
      await nextTurn();
    } while (this.#running > 0);
  }
}
