/** `jammed` is for a board that can tell at once. Otherwise the agent waits for the sensor. */
export type Firing = 'fired' | 'jammed';

/** `interrupted`: the sensor can be read, but could not be at some time since its lock fired. */
export type Sight = 'clear' | 'interrupted' | 'blind';

export type SensorListener = (door: number, open: boolean) => void;

/** A board of locks and door sensors. Doors count from 1. */
export interface LockDriver {
  /** Rejects if the lock could not be fired. */
  unlock(door: number): Promise<Firing>;
  /** The doors whose sensors read open now. */
  openDoors(): Promise<number[]>;
  /** For a board that can lose touch with its sensors. */
  sight?(door: number): Sight;
  /** Tells of every change of a sensor, in order, until the returned function is called. */
  watch(listener: SensorListener): () => void;
}
