import * as z from 'zod';
import { logger } from '../adapters/logger.ts';
import { MAX_DOORS } from '../domain/network/site.ts';
import { receiveEvents } from '../services/towers/journal.ts';
import { answerKeypad } from '../services/towers/keypad.ts';
import { lambda } from './stack.ts';

const name = z.string().regex(/^[\w-]{8,64}$/);
const moment = z.int().nonnegative();

const doorEvent = z.object({
  type: z.enum(['unlocked', 'opened', 'closed', 'failed']),
  at: moment,
  door: z.int().min(1).max(MAX_DOORS),
  commandId: name.optional(),
});

const entry = z
  .looseObject({ seq: z.int().positive() })
  .transform((raw) => ({ seq: raw.seq, event: doorEvent.safeParse(raw).data }));

/** What the IoT rules make of a tower's message. They take `towerId` from the topic. */
const input = z.discriminatedUnion('channel', [
  z.object({
    channel: z.literal('events'),
    towerId: name,
    message: z.object({ journal: name, events: z.array(entry).max(50) }),
  }),
  z.object({
    channel: z.literal('requests'),
    towerId: name,
    message: z.object({ id: name, at: moment, code: z.string().max(128) }),
  }),
]);

export const handler = lambda(async (raw: { towerId?: string }): Promise<void> => {
  const { data, error } = input.safeParse(raw);
  if (!data) {
    const faults = error.issues.map(({ path, code }) => `${path.join('.')}: ${code}`);
    return logger.warn('A tower sent a message that breaks the protocol', {
      towerId: raw.towerId,
      faults,
    });
  }
  switch (data.channel) {
    case 'events':
      return receiveEvents(data.towerId, data.message.journal, data.message.events);
    case 'requests':
      return answerKeypad(data.towerId, data.message);
  }
});
