import { setTimeout as sleep } from 'node:timers/promises';
import type { Cancel, Clock } from './clock.ts';
import type { Link } from './link.ts';
import { deltaSchema, rejectionSchema, shadowSchema } from './protocol.ts';
import { type Supervisor, supervise } from './supervisor.ts';

/** AWS counts requests by the second, and these pauses add up to three. They are in real time. */
const THROTTLED_PAUSES_MS = [100, 200, 400, 800, 1500];
/** Doubles each time that a shadow fails to come. */
const ASK_AGAIN_AFTER_MS = 5000;

interface Parts {
  /** The topics' common start, up to the shadow's name. */
  prefix: string;
  link: Link;
  clock: Clock;
  supervisor: Supervisor;
  onDesired(name: string, desired: unknown): void;
}

/** Fetches the cloud's shadows one after another, and passes on each `desired` that is not stale. */
export class Shadows {
  readonly #parts: Parts;
  readonly #versions = new Map<string, number>();
  #queue: string[] = [];
  #throttled = 0;
  #cancelRetry: Cancel | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** The shadows heard of on this connection. */
  get seen(): string[] {
    return [...this.#versions.keys()];
  }

  /** For a new connection: a shadow that was deleted meanwhile may count from the start again. */
  reset(): void {
    this.#cancelRetry?.();
    this.#versions.clear();
    this.#queue = [];
  }

  fetch(names: string[]): void {
    const idle = this.#queue.length === 0;
    this.#queue.push(...names);
    if (idle) this.#ask();
  }

  receive(topic: string, message: unknown): void {
    const [name = '', operation, outcome] = topic.slice(this.#parts.prefix.length + 1).split('/');
    if (outcome === 'rejected') {
      this.#rejected(name, message);
      return;
    }
    if (operation === 'get') this.#fetched(name);
    const { version, state } = (operation === 'get' ? shadowSchema : deltaSchema).parse(message);
    // Each version holds the whole of `desired`, so an older one can only add what was withdrawn.
    if (version < (this.#versions.get(name) ?? 0)) return;
    this.#versions.set(name, version);
    this.#parts.onDesired(name, state);
  }

  #rejected(name: string, message: unknown): void {
    const { code, message: reason } = rejectionSchema.parse(message);
    if (code === 404) {
      this.#fetched(name);
      if (!this.#versions.has(name)) this.#parts.onDesired(name, {});
      return;
    }
    const pauseMs = code === 429 ? THROTTLED_PAUSES_MS[this.#throttled++] : undefined;
    if (!pauseMs) throw new Error(`The shadow ${name} answered ${code}: ${reason}`);
    supervise(
      this.#parts.supervisor,
      sleep(pauseMs).then(() => this.#ask()),
    );
  }

  #fetched(name: string): void {
    if (this.#queue[0] !== name) return;
    this.#queue.shift();
    this.#throttled = 0;
    this.#ask();
  }

  #ask(patienceMs = ASK_AGAIN_AFTER_MS): void {
    const { prefix, link, clock } = this.#parts;
    this.#cancelRetry?.();
    const [name] = this.#queue;
    if (!name || !link.up) return;
    link.publish(`${prefix}/${name}/get`, {});
    this.#cancelRetry = clock.after(patienceMs, () => {
      // To the back of the queue, so that one bad shadow does not hold up the others.
      this.#queue.push(...this.#queue.splice(0, 1));
      this.#throttled = 0;
      this.#ask(2 * patienceMs);
    });
  }
}
