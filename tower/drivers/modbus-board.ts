import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { doorSchema, MAX_DOOR } from '../protocol.ts';
import type { Firing, SensorListener, Sight } from './lock-driver.ts';
import { busSchema, isDeclined, type ModbusBus } from './modbus-bus.ts';

/** A change counts once it has been read this many times in a row. */
export const STEADY_READINGS = 3;

const address = z
  .int()
  .min(0)
  .max(65_535 - MAX_DOOR)
  .default(0);

export const boardSchema = z.strictObject({
  bus: busSchema,
  unit: z.int().min(1).max(255).default(1),
  firstDoor: doorSchema.default(1),
  doors: doorSchema,
  firstCoil: address,
  firstInput: address,
  coilFires: z.literal([0, 1]).default(1),
  inputWhenOpen: z.literal([0, 1]).default(1),
});
export type BoardConfig = z.infer<typeof boardSchema>;

interface Parts {
  bus: ModbusBus;
  onReading: SensorListener;
  problem(error: Error): void;
}

/** One relay board: a run of doors on consecutive coils and inputs. */
export class ModbusBoard {
  readonly doors: number[];
  readonly #config: BoardConfig;
  readonly #parts: Parts;
  readonly #open = new Map<number, boolean>();
  readonly #streaks = new Map<number, { open: boolean; length: number }>();
  /** Coils that may be on and should not be. At first that is all: a crash can leave any on. */
  readonly #toRelease: Set<number>;
  /** Doors whose sensors have been read without a break since their locks last fired. */
  readonly #watched = new Set<number>();
  #failing = false;

  constructor(config: BoardConfig, parts: Parts) {
    this.#config = config;
    this.#parts = parts;
    this.doors = Array.from({ length: config.doors }, (_, i) => config.firstDoor + i);
    this.#toRelease = new Set(this.doors);
  }

  get openDoors(): number[] {
    return this.doors.filter((door) => this.#open.get(door));
  }

  get failing(): boolean {
    return this.#failing;
  }

  sight(door: number): Sight {
    if (!this.#open.has(door)) return 'blind';
    return this.#watched.has(door) ? 'clear' : 'interrupted';
  }

  /** Never rejects. A failed reading says nothing of the doors. */
  async poll(): Promise<void> {
    try {
      for (const door of this.#toRelease) await this.#release(door);
      const inputs = await this.#read();
      this.#failing = false;
      for (const [i, door] of this.doors.entries()) {
        this.#debounce(door, Number(inputs[i]) === this.#config.inputWhenOpen);
      }
    } catch (cause) {
      for (const known of [this.#open, this.#streaks, this.#watched]) known.clear();
      const message = `The board of doors ${this.doors[0]} to ${this.doors.at(-1)} does not answer.`;
      if (!this.#failing) this.#parts.problem(new Error(message, { cause }));
      this.#failing = true;
    }
  }

  async pulse(door: number, pulseMs: number): Promise<Firing> {
    // A board that is away fails here, while it is still certain that nothing has fired.
    await this.#read();
    this.#toRelease.delete(door);
    this.#watched.add(door);
    try {
      await this.#drive(door, true);
      await sleep(pulseMs);
    } catch (error) {
      // With no reply the lock may have fired all the same, and only the sensor can tell.
      if (isDeclined(error)) throw error;
    } finally {
      this.#toRelease.add(door);
      await this.#release(door).catch((cause) =>
        this.#parts.problem(new Error(`The coil of door ${door} is not released yet.`, { cause })),
      );
    }
    return 'fired';
  }

  #debounce(door: number, open: boolean): void {
    const streak = this.#streaks.get(door);
    const length = streak?.open === open ? streak.length + 1 : 1;
    this.#streaks.set(door, { open, length });
    if (length < STEADY_READINGS || this.#open.get(door) === open) return;
    this.#open.set(door, open);
    this.#parts.onReading(door, open);
  }

  #read(): Promise<boolean[]> {
    const { unit, firstInput, doors } = this.#config;
    return this.#parts.bus.readInputs(unit, firstInput, doors);
  }

  async #release(door: number): Promise<void> {
    await this.#drive(door, false);
    this.#toRelease.delete(door);
  }

  #drive(door: number, fire: boolean): Promise<void> {
    const { unit, firstCoil, firstDoor, coilFires } = this.#config;
    return this.#parts.bus.writeCoil(
      unit,
      firstCoil + door - firstDoor,
      fire === (coilFires === 1),
    );
  }
}
