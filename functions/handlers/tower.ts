import { logger } from '../adapters/logger.ts';
import { transact } from '../adapters/table/transact.ts';
import { receiveEvents } from '../services/towers/journal.ts';
import { answerKeypad } from '../services/towers/keypad.ts';
import { answerSync } from '../services/towers/offline.ts';
import { notePresence, noteStatus } from '../services/towers/presence.ts';
import { lambda } from './stack.ts';
import { towerMessage } from './tower-messages.ts';

export const handler = lambda(async (raw: { towerId?: string }): Promise<void> => {
  const { data, error } = towerMessage.safeParse(raw);
  if (!data) {
    const faults = error.issues.map(({ path, code }) => `${path.join('.')}: ${code}`);
    return logger.warn('A tower broke the protocol', { towerId: raw.towerId, faults });
  }
  const { channel, message } = data;
  switch (channel) {
    case 'events':
      return receiveEvents(data, message.journal, message.events);
    case 'requests':
      return 'sync' in message ? answerSync(data, message.id) : answerKeypad(data, message);
    case 'presence':
      return transact((tx) => notePresence(tx, data.towerId, message));
    case 'status':
      return transact((tx) => noteStatus(tx, data, message.state.reported, message.version));
  }
});
