import type { Cloud, Part } from '../cloud.ts';
import { Broker, messageUnits } from './broker.ts';
import { controlPlane } from './control-plane.ts';
import { dataPlane } from './data-plane.ts';
import { Presence } from './presence.ts';
import { Registry } from './registry.ts';
import { Rules } from './rules.ts';
import { Shadows } from './shadows.ts';

/** A `silent` network is as broken as one that is `down`, but IoT Core has not noticed. */
export type Network = 'up' | 'down' | 'silent';

export interface Iot extends Part {
  mqttUrl: string;
  /** The same broker, for clients in this process: settle waits for messages on their way to them. */
  insiderUrl: string;
  /** Sets the state of the network between one client and the broker. */
  setNetwork(clientId: string, network: Network): void;
  stop(): Promise<void>;
}

/** AWS IoT Core, as far as the stacks use it. */
export async function startIot(cloud: Cloud): Promise<Iot> {
  const { clock, faults, usage } = cloud;
  const rules = new Rules(cloud);
  const shadows = new Shadows(cloud, announce);
  const presence = new Presence(cloud, announce);
  const registry = new Registry(cloud, disconnect);
  const broker = new Broker(cloud, {
    admits: (clientId) => registry.admits(clientId),
    message: (topic, payload) => withFaults(topic, () => hear(topic, payload)),
    connected: (clientId) => presence.connected(clientId),
    disconnected: (clientId) => presence.disconnected(clientId),
  });

  function disconnect(clientId: string): boolean {
    return broker.disconnect(clientId);
  }

  function withFaults(topic: string, deliver: () => unknown): void {
    // A tower's id differs from run to run, and so must have no say in a draw.
    const subject = topic.replace(/twr_\w+/, '');
    for (const delay of faults.deliveryDelays('mqtt', subject))
      clock.at(clock.now() + delay, deliver);
  }

  function hear(topic: string, payload: Buffer): void {
    shadows.hear(topic, payload);
    rules.hear(topic, payload);
  }

  /** For messages that start in the cloud. The broker itself passes on those of devices. */
  function publish(topic: string, payload: Buffer): void {
    withFaults(topic, () => {
      hear(topic, payload);
      return broker.deliver(topic, payload);
    });
  }

  function announce(topic: string, message: object): void {
    publish(topic, Buffer.from(JSON.stringify(message)));
  }

  function publishMetered(topic: string, payload: Buffer): void {
    usage.add('iot.messages', messageUnits(payload));
    publish(topic, payload);
  }

  await broker.listen();
  return {
    services: [dataPlane(shadows, publishMetered, disconnect), controlPlane(registry)],
    mqttUrl: broker.url,
    insiderUrl: broker.insiderUrl,
    setNetwork(clientId, network) {
      if (network === 'up') broker.unbar(clientId);
      else broker.bar(clientId);
      if (network === 'down') presence.disconnected(clientId);
    },
    stop: () => broker.close(),
  };
}
