import { randomUUID } from 'node:crypto';
import { connectAsync } from 'mqtt';
import { onTestFinished } from 'vitest';
import { now, settle } from './api.ts';
import { sandbox } from './sandbox.ts';

/** Switches the simulated tower off, and takes its place with nothing but an MQTT client. */
export async function bareTower(tower) {
  await tower.set({ simulated: false });
  const client = await connectAsync(sandbox.mqttUrl, { clientId: tower.id, reconnectPeriod: 0 });
  onTestFinished(() => void client.end(true));
  const closed = new Promise((resolve) => client.once('close', resolve));
  const topic = (channel) => `cubby/${tower.id}/${channel}`;
  const shadow = (rest) => `$aws/things/${tower.id}/shadow/name/${rest}`;
  const heard = { acks: [], answers: [] };
  client.on('message', (name, payload) => heard[name.split('/')[2]]?.push(JSON.parse(payload)));
  const replies = [shadow('+/get/accepted'), shadow('+/get/rejected')];
  await client.subscribeAsync([topic('acks'), topic('answers'), ...replies], { qos: 1 });
  await settle();

  /** Resolves when the cloud has done all that follows, and its replies are here. */
  async function publish(name, message) {
    const payload = typeof message === 'string' ? message : JSON.stringify(message);
    await client.publishAsync(name, payload, { qos: 1 });
    await settle();
    // The broker answers this after all that it has already sent on the connection.
    await client.unsubscribeAsync('nothing');
  }

  async function desired(name) {
    const reply = new Promise((resolve) =>
      client.once('message', (_topic, payload) => resolve(JSON.parse(payload))),
    );
    await publish(shadow(`${name}/get`), {});
    const { code, message, state } = await reply;
    if (code && code !== 404) throw new Error(message);
    return state?.desired ?? {};
  }

  const journal = randomUUID();
  return {
    ...{ client, closed, topic, shadow, publish, journal, ...heard },
    async tell(...events) {
      const at = await now();
      await publish(topic('events'), { journal, events: events.map((each) => ({ at, ...each })) });
    },
    desired,
    commands: async () => Object.keys((await desired('commands')).unlock ?? {}),
  };
}

/** What a tower reports when a command's door is opened and shut again. */
export function visit(commandId, { door = 1, from = 1 } = {}) {
  return ['unlocked', 'opened', 'closed'].map((type, index) => ({
    seq: from + index,
    type,
    door,
    commandId,
  }));
}
