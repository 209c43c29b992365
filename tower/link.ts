import { once } from 'node:events';
import { Socket } from 'node:net';
import { connect, type IClientOptions, type MqttClient } from 'mqtt';
import type { Cancel, Clock } from './clock.ts';
import { type Supervisor, supervise } from './supervisor.ts';

/** The spread keeps a fleet from coming back all in the same second. */
const RECONNECT_MS = { least: 5000, spread: 5000 };

export interface Broker extends Pick<IClientOptions, 'ca' | 'cert' | 'key' | 'keepalive'> {
  url: string;
}

interface Parts {
  broker: Broker;
  clientId: string;
  subscriptions: string[];
  clock: Clock;
  supervisor: Supervisor;
  onUp(): void;
  onMessage(topic: string, payload: Buffer): void;
}

interface Connection {
  client: MqttClient;
  /** One for each exchange in progress: `mqtt` may never call back once the socket has gone. */
  abandon: Set<() => void>;
  subscribed: boolean;
}

/**
 * The MQTT connection. Each attempt gets a new client and a clean session, so nothing is ever
 * queued here: the journal resends events, and a typed code must not turn up later.
 */
export class Link {
  readonly #parts: Parts;
  #connection: Connection | undefined;
  #stopRetrying: Cancel | undefined;
  #wanted = false;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  get up(): boolean {
    return this.#connection?.subscribed ?? false;
  }

  /** Resolves when the first attempt has ended, either way. Later ones follow by themselves. */
  async connect(): Promise<void> {
    this.#wanted = true;
    if (this.#connection) return;
    const { broker, clientId, subscriptions, supervisor, onUp, onMessage } = this.#parts;
    const { url, ...options } = broker;
    const client = connect(url, { ...options, clientId, reconnectPeriod: 0 });
    const connection: Connection = { client, abandon: new Set(), subscribed: false };
    this.#connection = connection;
    if (client.stream instanceof Socket) client.stream.setNoDelay(true);
    client.on('message', onMessage);
    client.on('error', (error) => this.#drop(connection, error));
    client.on('close', () => this.#drop(connection));

    const handshake = async (): Promise<void> => {
      await new Promise((resolve) => client.once('connect', resolve));
      await client.subscribeAsync(subscriptions, { qos: 1 });
      if (this.#connection !== connection) return;
      connection.subscribed = true;
      this.#cancelRetries();
      onUp();
    };
    await supervise(supervisor, this.#exchange(connection, handshake()));
  }

  /** Stays down until `connect` is called again. */
  async disconnect(): Promise<void> {
    this.#wanted = false;
    this.#cancelRetries();
    const connection = this.#connection;
    if (!connection) return;
    const closed = once(connection.client.stream, 'close').catch(() => {});
    const wasOpen = !connection.client.stream.destroyed;
    this.#drop(connection);
    if (wasOpen) await closed;
  }

  /** Does nothing while the link is down. */
  publish(topic: string, message: object): void {
    const connection = this.#connection;
    if (!connection?.subscribed) return;
    const sent = connection.client.publishAsync(topic, JSON.stringify(message), { qos: 1 });
    supervise(this.#parts.supervisor, this.#exchange(connection, sent));
  }

  /** Ends when the broker has replied or the connection is lost. */
  #exchange(connection: Connection, reply: Promise<unknown>): Promise<void> {
    return new Promise((resolve) => {
      connection.abandon.add(resolve);
      reply
        .catch((error) => this.#drop(connection, error))
        .finally(() => {
          connection.abandon.delete(resolve);
          resolve();
        });
    });
  }

  #drop(connection: Connection, cause?: Error): void {
    if (this.#connection !== connection) return;
    this.#connection = undefined;
    connection.client.end(true);
    for (const abandon of connection.abandon) abandon();
    const { clock, supervisor } = this.#parts;
    if (cause) supervisor.problem(new Error('The link to the broker failed.', { cause }));
    if (!this.#wanted) return;
    const periodMs = RECONNECT_MS.least + Math.round(Math.random() * RECONNECT_MS.spread);
    this.#stopRetrying ??= clock.every(periodMs, () => this.connect());
  }

  #cancelRetries(): void {
    this.#stopRetrying?.();
    this.#stopRetrying = undefined;
  }
}
