/** What a tower tells of one door. docs/device-protocol.md says when each is sent. */
export type DoorEvent = { at: number; door: number } & (
  | { type: 'unlocked' | 'opened' | 'closed'; commandId?: string }
  | { type: 'failed'; commandId: string; reason: string }
  | { type: 'left_open' }
  | { type: 'confirmed'; confirm: number }
  | {
      type: 'granted';
      commandId: string;
      reservationId: string;
      purpose: 'dropoff' | 'pickup';
      via: 'keypad' | 'badge';
    }
);
