import { randomUUID } from 'node:crypto';
import type { Ground } from '../cloud.ts';

/** AWS counts a client's connections from 0 again once it has been away for about this long. */
const COUNT_KEPT_MS = 3600_000;

interface Session {
  versionNumber: number;
  sessionIdentifier: string;
  connected: boolean;
  /** When it ended. */
  endedAt?: number;
}

/** Life-cycle events. A connection and its end share a version, which outlives a restart. */
export class Presence {
  readonly #ground: Ground;
  readonly #sessions: Map<string, Session>;
  readonly #publish: (topic: string, message: object) => void;

  constructor(ground: Ground, publish: (topic: string, message: object) => void) {
    this.#ground = ground;
    this.#sessions = ground.store.map('iot-presence');
    this.#publish = publish;
  }

  connected(clientId: string): void {
    const now = this.#ground.clock.now();
    const last = this.#sessions.get(clientId);
    const isRemembered = last && now - (last.endedAt ?? now) < COUNT_KEPT_MS;
    const versionNumber = isRemembered ? last.versionNumber + 1 : 0;
    const session = { versionNumber, sessionIdentifier: randomUUID(), connected: true };
    this.#announce(clientId, session, { ipAddress: '127.0.0.1' });
  }

  /** Says nothing of a client that is already known to be away. */
  disconnected(clientId: string): void {
    const session = this.#sessions.get(clientId);
    if (!session?.connected) return;
    this.#announce(
      clientId,
      { ...session, connected: false, endedAt: this.#ground.clock.now() },
      { clientInitiatedDisconnect: false, disconnectReason: 'CONNECTION_LOST' },
    );
  }

  #announce(clientId: string, session: Session, details: object): void {
    this.#sessions.set(clientId, session);
    const { connected, versionNumber, sessionIdentifier } = session;
    const eventType = connected ? 'connected' : 'disconnected';
    // No topic can hold these characters, so AWS has no events for such a client either.
    if (/[#+]/.test(clientId)) return;
    this.#publish(`$aws/events/presence/${eventType}/${clientId}`, {
      clientId,
      timestamp: this.#ground.clock.now(),
      eventType,
      principalIdentifier: clientId,
      sessionIdentifier,
      versionNumber,
      ...details,
    });
  }
}
