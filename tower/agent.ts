import type { Clock } from './clock.ts';
import { Doors } from './doors.ts';
import type { LockDriver } from './drivers/lock-driver.ts';
import { EventSender } from './event-sender.ts';
import { Journal } from './journal.ts';
import { type Broker, Link } from './link.ts';
import {
  ackSchema,
  answerSchema,
  commandSchema,
  type Desired,
  deltaSchema,
  rejectionSchema,
  shadowSchema,
  type Topics,
  topicsOf,
} from './protocol.ts';
import { Requests } from './requests.ts';
import { type Supervisor, supervise } from './supervisor.ts';

export interface Status {
  firmware: string;
  /** Per cent. */
  battery?: number;
}

export interface AgentOptions {
  towerId: string;
  broker: Broker;
  driver: LockDriver;
  clock: Clock;
  /** Where the journal is kept. */
  directory: string;
  status: Status;
  supervisor: Supervisor;
}

/** For the display. To the cloud's refusals the tower adds `OFFLINE` and `NO_ANSWER`. */
export type Verdict = { commandId: string; doors: number[] } | { refusal: string };

/** The tower's side of docs/device-protocol.md. */
export class Agent {
  readonly #options: AgentOptions;
  readonly #topics: Topics;
  readonly #link: Link;
  readonly #doors: Doors;
  readonly #sender: EventSender;
  readonly #requests: Requests;
  #status: Status;
  #commandsVersion = 0;

  private constructor(options: AgentOptions, journal: Journal) {
    const { towerId, broker, driver, clock, supervisor } = options;
    const topics = topicsOf(towerId);
    const handlers = this.#handlers(topics);
    const link = new Link({
      broker,
      clientId: towerId,
      subscriptions: Object.keys(handlers),
      clock,
      supervisor,
      onUp: () => this.#greet(),
      onMessage: (topic, payload) =>
        this.#read(topic, () => handlers[topic]?.(JSON.parse(payload.toString()))),
    });
    const sender = new EventSender(journal, clock, (batch) => link.publish(topics.events, batch));
    this.#options = options;
    this.#status = options.status;
    this.#topics = topics;
    this.#link = link;
    this.#sender = sender;
    this.#requests = new Requests(clock, (request) => link.publish(topics.requests, request));
    this.#doors = new Doors({
      driver,
      journal,
      clock,
      supervisor,
      onRecorded: () => sender.send(),
    });
  }

  /** The agent watches its doors from now on. It has no link until `connect`. */
  static async start(options: AgentOptions): Promise<Agent> {
    const agent = new Agent(options, await Journal.open(options.directory));
    await agent.#doors.start();
    return agent;
  }

  get online(): boolean {
    return this.#link.up;
  }

  connect(): Promise<void> {
    return this.#link.connect();
  }

  disconnect(): Promise<void> {
    return this.#link.disconnect();
  }

  async stop(): Promise<void> {
    this.#requests.stop();
    await this.#link.disconnect();
    await this.#doors.stop();
    this.#sender.stop();
  }

  /** Asks the cloud about a typed code. If the code is good, a command opens the door. */
  async enterCode(code: string, signal?: AbortSignal): Promise<Verdict> {
    if (!this.online) return { refusal: 'OFFLINE' };
    const answer = await this.#requests.ask({ code }, signal);
    if (!answer) return { refusal: 'NO_ANSWER' };
    const { id: _, ...verdict } = answer;
    return verdict;
  }

  updateStatus(change: Partial<Status>): void {
    const before = this.#status;
    this.#status = { ...before, ...change };
    const { firmware, battery } = this.#status;
    if (firmware !== before.firmware || battery !== before.battery) this.#reportStatus();
  }

  #handlers(topics: Topics): Record<string, (message: unknown) => void> {
    return {
      [topics.acks]: (message) => this.#sender.acknowledge(ackSchema.parse(message)),
      [topics.answers]: (message) => this.#requests.answer(answerSchema.parse(message)),
      [topics.newCommands]: (message) => this.#obey(deltaSchema.parse(message)),
      [topics.commands]: (message) => this.#obey(shadowSchema.parse(message)),
      [topics.noCommands]: (message) => {
        const { code, message: reason } = rejectionSchema.parse(message);
        if (code !== 404) throw new Error(`The command shadow answered ${code}: ${reason}`);
      },
    };
  }

  #greet(): void {
    // A shadow that was deleted in the meantime may count from the start again.
    this.#commandsVersion = 0;
    this.#link.publish(this.#topics.getCommands, {});
    this.#reportStatus();
    this.#sender.send();
  }

  #obey({ version, state }: Desired): void {
    // Each version lists every live command, so an older one can only add withdrawn ones.
    if (version < this.#commandsVersion) return;
    this.#commandsVersion = version;
    for (const [id, command] of Object.entries(state.unlock)) {
      this.#read(`command ${id}`, () => this.#doors.run({ id, ...commandSchema.parse(command) }));
    }
  }

  #reportStatus(): void {
    const { driver, supervisor } = this.#options;
    const report = driver.openDoors().then((openDoors) => {
      const reported = { ...this.#status, openDoors };
      this.#link.publish(this.#topics.status, { state: { reported } });
    });
    supervise(supervisor, report);
  }

  #read(what: string, act: () => void): void {
    try {
      act();
    } catch (cause) {
      this.#options.supervisor.problem(new Error(`Could not act on ${what}.`, { cause }));
    }
  }
}
