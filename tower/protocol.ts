/** The messages of docs/device-protocol.md, as a tower sees them. */
import * as z from 'zod';

export const MAX_DOOR = 250;
export const MAX_EVENTS_PER_MESSAGE = 50;

export const doorSchema = z.int().min(1).max(MAX_DOOR);

export function topicsOf(towerId: string) {
  const shadows = `$aws/things/${towerId}/shadow/name`;
  return {
    events: `cubby/${towerId}/events`,
    acks: `cubby/${towerId}/acks`,
    requests: `cubby/${towerId}/requests`,
    answers: `cubby/${towerId}/answers`,
    getCommands: `${shadows}/commands/get`,
    commands: `${shadows}/commands/get/accepted`,
    noCommands: `${shadows}/commands/get/rejected`,
    newCommands: `${shadows}/commands/update/delta`,
    status: `${shadows}/status/update`,
  } as const;
}
export type Topics = ReturnType<typeof topicsOf>;

export const commandSchema = z.object({
  doors: z.array(doorSchema).max(MAX_DOOR),
  expiresAt: z.number(),
});
export type Command = z.infer<typeof commandSchema> & { id: string };

/** Commands are parsed one by one, so that a malformed one does not hold up its neighbours. */
const desiredSchema = z.object({ unlock: z.record(z.string(), z.unknown()).default({}) });

export const deltaSchema = z.object({ version: z.int(), state: desiredSchema });

export const shadowSchema = z
  .object({ version: z.int(), state: z.object({ desired: desiredSchema.prefault({}) }) })
  .transform(({ version, state }) => ({ version, state: state.desired }));

export type Desired = z.infer<typeof deltaSchema>;

export const rejectionSchema = z.object({ code: z.int(), message: z.string().optional() });

export const ackSchema = z.object({ journal: z.string(), seq: z.int().min(0) });
export type Ack = z.infer<typeof ackSchema>;

export const answerSchema = z.union([
  z.object({ id: z.string(), refusal: z.string() }),
  z.object({ id: z.string(), commandId: z.string(), doors: z.array(doorSchema) }),
]);
export type Answer = z.infer<typeof answerSchema>;

export const eventSchema = z.object({
  seq: z.int().min(1),
  at: z.number(),
  type: z.enum(['unlocked', 'opened', 'closed', 'failed']),
  door: doorSchema,
  commandId: z.string().optional(),
  reason: z.enum(['jammed', 'fault']).optional(),
});
export type NumberedEvent = z.infer<typeof eventSchema>;
export type DoorEvent = Omit<NumberedEvent, 'seq'>;
