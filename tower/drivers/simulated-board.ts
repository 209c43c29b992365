import { doorSchema, MAX_DOOR } from '../protocol.ts';
import type { Firing, LockDriver, SensorListener } from './lock-driver.ts';

export interface BoardState {
  /** Whether somebody shuts each door as soon as it has opened. */
  autoClose: boolean;
  jammed: number[];
  /** Doors whose sensors read open whatever the door does. */
  stuckOpen: number[];
  open: number[];
  /** How often each lock has fired, by door. */
  unlocks: Record<number, number>;
}

/** A board with no hardware behind it. */
export class SimulatedBoard implements LockDriver {
  readonly state: BoardState;
  readonly #listeners = new Set<SensorListener>();

  constructor(state: Partial<BoardState> = {}) {
    this.state = {
      autoClose: true,
      jammed: [],
      stuckOpen: [],
      open: [],
      unlocks: {},
      ...structuredClone(state),
    };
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
    return this.#readOpen();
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

  stick(doors: number[]): void {
    this.#change({ stuckOpen: doors });
  }

  #readOpen(): number[] {
    return [...new Set([...this.state.open, ...this.state.stuckOpen])];
  }

  #change(change: Partial<BoardState>): void {
    const before = this.#readOpen();
    Object.assign(this.state, change);
    const after = this.#readOpen();
    for (const door of new Set([...before, ...after])) {
      const open = after.includes(door);
      if (open !== before.includes(door))
        for (const listener of this.#listeners) listener(door, open);
    }
  }

  #move(door: number, open: boolean): void {
    assertDoor(door);
    const others = this.state.open.filter((each) => each !== door);
    this.#change({ open: open ? [...others, door] : others });
  }
}

function assertDoor(door: number): void {
  if (!doorSchema.safeParse(door).success) {
    throw new RangeError(`There is no door ${door}: the board has doors 1 to ${MAX_DOOR}.`);
  }
}
