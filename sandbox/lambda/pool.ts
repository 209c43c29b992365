import { Instance, type InstanceOptions } from './instance.ts';

/** Enough for requests to race each other, at about 30 MB a thread. More invocations queue. */
const MAX_INSTANCES = 8;

/** The instances of one function, started as they are needed. */
export class Pool {
  readonly #options: InstanceOptions;
  readonly #all = new Set<Instance>();
  readonly #idle: Instance[] = [];
  readonly #waiting: (() => void)[] = [];
  #freeSlots = MAX_INSTANCES;
  #stopped = false;

  constructor(options: InstanceOptions) {
    this.#options = options;
  }

  /** `onDuration` hears how long the handler ran, whether or not it succeeded. */
  async invoke(payload: string, onDuration: (millis: number) => void): Promise<string> {
    if (this.#freeSlots > 0) this.#freeSlots -= 1;
    else await new Promise<void>((wake) => this.#waiting.push(wake));
    const instance = this.#take();
    try {
      if (!instance) throw new Error('The sandbox is stopping.');
      await instance.ready;
      const startedAt = performance.now();
      return await instance
        .invoke(payload)
        .finally(() => onDuration(performance.now() - startedAt));
    } finally {
      if (instance) this.#idle.push(instance);
      const next = this.#waiting.shift();
      if (next) next();
      else this.#freeSlots += 1;
    }
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all([...this.#all].map((instance) => instance.stop()));
  }

  #take(): Instance | undefined {
    if (this.#stopped) return undefined;
    for (let instance = this.#idle.pop(); instance; instance = this.#idle.pop()) {
      if (instance.alive) return instance;
      this.#all.delete(instance);
    }
    const instance = new Instance(this.#options);
    this.#all.add(instance);
    return instance;
  }
}
