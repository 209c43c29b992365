import { read, requestToken, send } from '../../../web/console/api/send.ts';
import type { Credentials } from '../../../web/console/api/session.ts';
import type { Demo } from '../../demo/file.ts';

export interface Personas {
  admin: Credentials;
  demo?: Demo;
}

export interface Message {
  channel: string;
  to: string;
  subject?: string;
  text: string;
  sentAt: string;
}

export function control<T>(method: string, path: string, body?: object): Promise<T> {
  return read(send(method, `/_sandbox${path}`, body));
}

/** Calls the API whoever is signed in. The token is new each time, as the clock may have moved. */
export async function callAs<T>(
  credentials: Credentials,
  method: string,
  path: string,
  body?: object,
): Promise<T> {
  const authorization = `Bearer ${await requestToken(credentials)}`;
  return read(send(method, path, body, { authorization }));
}

export async function messages(): Promise<Message[]> {
  return (await control<{ items: Message[] }>('GET', '/messages')).items.toReversed();
}
