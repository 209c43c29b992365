import {
  IoTDataPlaneClient,
  PublishCommand,
  UpdateThingShadowCommand,
} from '@aws-sdk/client-iot-data-plane';
import type { Opening } from '../domain/reservations/opening.ts';
import { SHADOWS, towerTopic } from '../wiring.ts';
import { CLIENT_CONFIG } from './aws.ts';

const client = new IoTDataPlaneClient(CLIENT_CONFIG);

async function desire(towerId: string, shadowName: string, desired: object): Promise<void> {
  const payload = Buffer.from(JSON.stringify({ state: { desired } }));
  await client.send(new UpdateThingShadowCommand({ thingName: towerId, shadowName, payload }));
}

export function sendCommand(towerId: string, opening: Opening): Promise<void> {
  const { id, expiresAt, requestId } = opening;
  const doors = opening.doors.filter((each) => each.towerId === towerId).map(({ door }) => door);
  return desire(towerId, SHADOWS.commands, { unlock: { [id]: { doors, expiresAt, requestId } } });
}

export function clearCommand(towerId: string, commandId: string): Promise<void> {
  return desire(towerId, SHADOWS.commands, { unlock: { [commandId]: null } });
}

export async function reply(
  towerId: string,
  channel: 'acks' | 'answers',
  message: object,
): Promise<void> {
  const payload = Buffer.from(JSON.stringify(message));
  await client.send(new PublishCommand({ topic: towerTopic(towerId, channel), qos: 1, payload }));
}
