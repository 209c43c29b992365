import { randomUUID } from 'node:crypto';
import type { EventEmitter } from 'node:events';
import { Worker } from 'node:worker_threads';

export interface InstanceOptions {
  moduleUrl: string;
  exportName: string;
  environment: Record<string, string>;
  context: Record<string, string>;
  clock: BigInt64Array;
  timeoutMs: number;
  onLog(line: string): void;
  launch?: Launch;
}

/** What `runtime.js` is started with. */
export type Boot = Pick<InstanceOptions, 'moduleUrl' | 'exportName' | 'context' | 'clock'>;

/** Starts something that speaks as `runtime.js` does in a thread. */
export type Launch = (
  boot: Boot,
  environment: Record<string, string>,
) => EventEmitter & { postMessage(message: object): void; terminate(): Promise<unknown> };

const inThread: Launch = (workerData, env) =>
  new Worker(new URL('./runtime.js', import.meta.url), {
    workerData,
    env,
    execArgv: [],
    // Its output comes as messages, so nothing need be piped to this process's own.
    stdout: true,
    stderr: true,
  });

/** The function threw, crashed or ran out of time. `name` is Lambda's `errorType`. */
export class FunctionError extends Error {
  constructor(name: string, message: string) {
    super(message);
    this.name = name;
  }
}

type Message = { log: string } | { result: string } | { error: { name: string; message: string } };

/** Lambda allows 10 s, but a laptop may be starting a dozen instances on two cores. */
const INIT_TIMEOUT_MS = 60_000;

/** One warm copy of a function: a thread that runs one invocation at a time. */
export class Instance {
  alive = true;
  readonly ready: Promise<unknown>;
  readonly #worker: ReturnType<Launch>;
  readonly #timeoutMs: number;
  #pending: { resolve(result: string): void; reject(error: Error): void } | undefined;

  constructor({ environment, timeoutMs, onLog, launch = inThread, ...boot }: InstanceOptions) {
    this.#timeoutMs = timeoutMs;
    this.#worker = launch(boot, environment);
    this.#worker.on('message', (message: Message) => {
      if ('log' in message) onLog(message.log);
      else if ('result' in message) this.#pending?.resolve(message.result);
      else this.#pending?.reject(new FunctionError(message.error.name, message.error.message));
    });
    this.#worker.on('error', (error) => this.#die('Runtime.Unknown', String(error)));
    this.#worker.on('exit', (code) => this.#die('Runtime.ExitError', `Exited with ${code}.`));
    this.ready = this.#answer(INIT_TIMEOUT_MS);
  }

  /** Takes and returns JSON text. The timeout counts real time, whatever the sandbox's clock does. */
  invoke(payload: string): Promise<string> {
    const deadline = Date.now() + this.#timeoutMs;
    this.#worker.postMessage({ payload, awsRequestId: randomUUID(), deadline });
    return this.#answer(this.#timeoutMs);
  }

  async stop(): Promise<void> {
    await this.#worker.terminate();
  }

  /** The invocation fails only once the thread has ended, so none of its work outlives it. */
  async kill(): Promise<void> {
    this.alive = false;
    await this.stop();
  }

  #answer(timeoutMs: number): Promise<string> {
    const timeout = setTimeout(() => {
      this.#die('Sandbox.Timedout', `Task timed out after ${timeoutMs / 1000} seconds.`);
      void this.stop();
    }, timeoutMs);
    return new Promise<string>((resolve, reject) => {
      this.#pending = { resolve, reject };
    }).finally(() => clearTimeout(timeout));
  }

  #die(name: string, message: string): void {
    this.alive = false;
    this.#pending?.reject(new FunctionError(name, message));
  }
}
