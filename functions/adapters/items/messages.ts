import type { Entity } from '../../domain/entity.ts';
import type { Messaging } from '../../domain/messages/templates.ts';
import { DAY } from '../../domain/time.ts';
import type { Kind } from '../table/kind.ts';

export interface Sending extends Entity {
  sent: boolean;
}

/** Marks a message as being sent or sent, for longer than any queue keeps its event. */
export const sendings: Kind<Sending> = {
  name: 'sending',
  keptUntil: ({ createdAt }) => createdAt + 30 * DAY,
};

export const messagings: Kind<Messaging> = { name: 'messaging' };
