import type { Cancel, Clock } from './clock.ts';
import { afterEvent, type DoorState, eventsOfReading, isStillShut, type Reading } from './door.ts';
import type { LockDriver } from './drivers/lock-driver.ts';
import type { Journal } from './journal.ts';
import type { Command, DoorEvent } from './protocol.ts';
import { type Supervisor, supervise } from './supervisor.ts';

/** A sprung door opens in under a second; the rest is for one that has to be pulled. */
export const JAMMED_AFTER_MS = 10_000;

interface Parts {
  driver: LockDriver;
  journal: Journal;
  clock: Clock;
  supervisor: Supervisor;
  /** Called once for each burst of events, when they are on disk. */
  onRecorded(): void;
}

/** Runs commands and watches sensors, one step at a time, and journals what the doors did. */
export class Doors {
  readonly #parts: Parts;
  readonly #cancels = new Set<Cancel>();
  readonly #readings: Reading[] = [];
  /** Events that are not on disk yet. After a failed write they go with the next burst. */
  #burst: DoorEvent[] = [];
  #steps = Promise.resolve();
  #stopped = false;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Catches up with whatever moved while the agent was not running. */
  async start(): Promise<void> {
    const { driver, journal } = this.#parts;
    const open = await driver.openDoors();
    this.#cancels.add(driver.watch((door, isOpen) => this.#sense(door, isOpen)));
    for (const door of new Set([...open, ...journal.activeDoors])) {
      this.#sense(door, open.includes(door));
      for (const commandId of journal.door(door).waiting) this.#expectOpening(door, commandId);
    }
    await this.#steps;
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    for (const cancel of this.#cancels) cancel();
    await this.#steps;
  }

  run(command: Command): void {
    const { journal, clock } = this.#parts;
    this.#step(async () => {
      if (journal.hasRun(command.id) || clock.now() >= command.expiresAt) return;
      if (journal.full) throw new Error(`The journal is full, so ${command.id} was not run.`);
      await journal.markRun(command.id);
      for (const door of new Set(command.doors)) await this.#unlock(door, command);
    });
  }

  async #unlock(door: number, { id: commandId, expiresAt }: Command): Promise<void> {
    const { driver, clock, supervisor } = this.#parts;
    this.#takeReadings();
    const at = clock.now();
    try {
      if (at >= expiresAt) throw new Error('The command ran out of time.');
      const firing = await driver.unlock(door);
      this.#burst.push({ at, type: 'unlocked', door, commandId });
      this.#takeReadings();
      if (firing === 'jammed') this.#giveUp(door, commandId);
      else this.#expectOpening(door, commandId);
    } catch (cause) {
      this.#burst.push({ at, type: 'failed', door, commandId, reason: 'fault' });
      supervisor.problem(new Error(`The lock of door ${door} could not be fired.`, { cause }));
    }
  }

  #expectOpening(door: number, commandId: string): void {
    if (this.#stopped || !isStillShut(this.#stateOf(door), commandId)) return;
    const cancel = this.#parts.clock.after(JAMMED_AFTER_MS, () => {
      this.#cancels.delete(cancel);
      this.#step(() => this.#giveUp(door, commandId));
    });
    this.#cancels.add(cancel);
  }

  #giveUp(door: number, commandId: string): void {
    this.#takeReadings();
    if (!isStillShut(this.#stateOf(door), commandId)) return;
    const at = this.#parts.clock.now();
    this.#burst.push({ at, type: 'failed', door, commandId, reason: 'jammed' });
  }

  #sense(door: number, open: boolean): void {
    this.#readings.push({ door, open, at: this.#parts.clock.now() });
    this.#step(() => this.#takeReadings());
  }

  #takeReadings(): void {
    for (const reading of this.#readings.splice(0)) {
      const state = this.#stateOf(reading.door);
      // A full journal lets openings finish but starts none, so a flapping sensor cannot grow it.
      if (this.#parts.journal.full && !state.open && state.waiting.length === 0) continue;
      this.#burst.push(...eventsOfReading(state, reading));
    }
  }

  #stateOf(door: number): DoorState {
    return this.#burst
      .filter((event) => event.door === door)
      .reduce(afterEvent, this.#parts.journal.door(door));
  }

  #step(action: () => Promise<void> | void): void {
    if (this.#stopped) return;
    const step = this.#steps.then(action).then(() => this.#recordBurst());
    this.#steps = supervise(this.#parts.supervisor, step);
  }

  async #recordBurst(): Promise<void> {
    if (this.#burst.length === 0) return;
    await this.#parts.journal.record(this.#burst);
    this.#burst = [];
    this.#parts.onRecorded();
  }
}
