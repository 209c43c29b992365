import { doorSchema, MAX_DOOR } from '../protocol.ts';
import type { Firing, LockDriver, SensorListener } from './lock-driver.ts';

export interface BoardState {
  /** Whether somebody shuts each door as soon as it has opened. */
  autoClose: boolean;
  jammed: number[];
  open: number[];
  /** How often each lock has fired, by door. */
  unlocks: Record<number, number>;
}

/** A board with no hardware behind it. */
export class SimulatedBoard implements LockDriver {
  readonly state: BoardState;
  readonly #listeners = new Set<SensorListener>();

  constructor(state: Partial<BoardState> = {}) {
    this.state = { autoClose: true, jammed: [], open: [], unlocks: {}, ...structuredClone(state) };
  }

  async unlock(door: number): Promise<Firing> {
    assertDoor(door);
    const { unlocks, jammed, autoClose } = this.state;
    unlocks[door] = (unlocks[door] ?? 0) + 1;
    if (jammed.includes(door)) return 'jammed';
    this.open(door);
    if (autoClose) this.close(door);
    return 'fired';
  }

  async openDoors(): Promise<number[]> {
    return [...this.state.open];
  }

  watch(listener: SensorListener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Pulls a door open, whether or not its lock has fired. */
  open(door: number): void {
    this.#move(door, true);
  }

  close(door: number): void {
    this.#move(door, false);
  }

  #move(door: number, open: boolean): void {
    assertDoor(door);
    if (this.state.open.includes(door) === open) return;
    this.state.open = open ? [...this.state.open, door] : this.state.open.filter((d) => d !== door);
    for (const listener of this.#listeners) listener(door, open);
  }
}

function assertDoor(door: number): void {
  if (!doorSchema.safeParse(door).success) {
    throw new RangeError(`There is no door ${door}: the board has doors 1 to ${MAX_DOOR}.`);
  }
}
