import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { Aedes, type Client, type PublishPacket } from 'aedes';
import type { Ground } from '../cloud.ts';
import { type DevicePolicy, devicePolicy } from './policy.ts';

export const MAX_PAYLOAD_BYTES = 128 * 1024;
const METERED_BYTES = 5 * 1024;

/** Marks a client that runs in this process, and so can be waited for. */
const INSIDER = 'sandbox-insider';

export interface BrokerListener {
  admits(clientId: string): boolean;
  message(topic: string, payload: Buffer): void;
  connected(clientId: string): void;
  disconnected(clientId: string): void;
}

export function messageUnits(payload: Buffer | string): number {
  return Math.max(1, Math.ceil(Buffer.byteLength(payload) / METERED_BYTES));
}

/** The devices' side of IoT Core: MQTT over plain TCP on loopback, under the template's policy. */
export class Broker {
  readonly #ground: Ground;
  readonly #listener: BrokerListener;
  readonly #allows: DevicePolicy;
  readonly #aedes: Aedes;
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();
  readonly #clients = new Map<string, Client>();
  readonly #barred = new Set<string>();
  /** For each insider, the ends of the activities of messages that it has yet to acknowledge. */
  readonly #inFlight = new WeakMap<Client, (() => void)[]>();

  constructor(ground: Ground, listener: BrokerListener) {
    this.#ground = ground;
    this.#listener = listener;
    this.#allows = devicePolicy(ground);
    this.#aedes = new Aedes({
      // No queue between publishers and subscribers: aedes drops a message that is overtaken.
      concurrency: 0,
      authenticate: (client, username, _password, done) =>
        done(null, this.#admit(client, username)),
      authorizeSubscribe: (client, { topic, qos }, done) =>
        done(null, this.#may(client, 'Subscribe', topic) ? { topic, qos } : null),
      authorizePublish: (client, packet, done) => done(client && this.#take(client, packet)),
      authorizeForward: (client, packet) => (this.#forward(client, packet) ? packet : null),
    });
    this.#aedes.on('ack', (_packet, client) => this.#inFlight.get(client)?.shift()?.());
    this.#aedes.on('client', (client) => {
      this.#clients.set(client.id, client);
      listener.connected(client.id);
    });
    this.#aedes.on('clientDisconnect', (client) => {
      if (this.#clients.get(client.id) !== client) return;
      this.#clients.delete(client.id);
      listener.disconnected(client.id);
    });
    this.#server = createServer({ noDelay: true }, (socket) => this.#accept(socket));
  }

  async listen(): Promise<void> {
    await this.#aedes.listen();
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
  }

  get url(): string {
    return `mqtt://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** A message to a client of this address is activity until it is acknowledged, at QoS 1. */
  get insiderUrl(): string {
    return this.url.replace('//', `//${INSIDER}@`);
  }

  async deliver(topic: string, payload: Buffer): Promise<void> {
    if (this.#aedes.closed) return;
    const packet = { cmd: 'publish', topic, payload, qos: 1, dup: false, retain: false } as const;
    await new Promise<void>((resolve, reject) =>
      this.#aedes.publish(packet, (error) => (error ? reject(error) : resolve())),
    );
  }

  /** Ends a client's connection, and says whether it had one. It is free to come back. */
  disconnect(clientId: string): boolean {
    const client = this.#clients.get(clientId);
    client?.close();
    return client !== undefined;
  }

  /** Cuts a client off without telling the listener, and keeps it out until `unbar`. */
  bar(clientId: string): void {
    this.#barred.add(clientId);
    const client = this.#clients.get(clientId);
    this.#clients.delete(clientId);
    client?.close();
  }

  unbar(clientId: string): void {
    this.#barred.delete(clientId);
  }

  /** The listener hears nothing of it: devices have not gone away just because the sandbox has. */
  async close(): Promise<void> {
    this.#clients.clear();
    const closed = new Promise((resolve) => this.#server.close(resolve));
    await new Promise<void>((resolve) => this.#aedes.close(resolve));
    for (const socket of this.#sockets) socket.destroy();
    await closed;
  }

  #accept(socket: Socket): void {
    const client = this.#aedes.handle(socket);
    this.#sockets.add(socket);
    socket.once('close', () => {
      this.#sockets.delete(socket);
      for (const end of this.#inFlight.get(client) ?? []) end();
      this.#inFlight.delete(client);
    });
  }

  #admit(client: Client, username: string | undefined): boolean {
    if (username === INSIDER && !client.conn.destroyed) this.#inFlight.set(client, []);
    if (this.#barred.has(client.id)) return false;
    if (this.#listener.admits(client.id)) return this.#may(client, 'Connect', client.id);
    this.#ground.log.info('iot', `${client.id} was refused: it has no active certificate`);
    return false;
  }

  /** An error ends the connection, as it does on AWS: MQTT 3 has no other way to refuse. */
  #take(client: Client, { topic, payload, qos }: PublishPacket): Error | null {
    if (!this.#may(client, 'Publish', topic)) return new Error('Not authorized');
    if (qos === 2 || Buffer.byteLength(payload) > MAX_PAYLOAD_BYTES) {
      const reason = `${client.id} was cut off: IoT Core takes up to 128 KB, at QoS 0 or 1`;
      this.#ground.log.error('iot', reason);
      return new Error(reason);
    }
    this.#ground.usage.add('iot.messages', messageUnits(payload));
    this.#ground.activity.spawn(() => this.#listener.message(topic, Buffer.from(payload)));
    return null;
  }

  #forward(client: Client, { topic, payload, qos }: PublishPacket): boolean {
    if (!this.#may(client, 'Receive', topic)) return false;
    this.#ground.usage.add('iot.messages', messageUnits(payload));
    if (qos > 0) this.#inFlight.get(client)?.push(this.#ground.activity.begin());
    return true;
  }

  #may({ id }: Client, action: Parameters<DevicePolicy>[1], name: string): boolean {
    if (this.#allows(id, action, name)) return true;
    this.#ground.log.error('iot', `${id} is not authorized to perform: iot:${action} on ${name}`);
    return false;
  }
}
