import type { BusEvent } from '../../adapters/bus.ts';
import { sites, towers } from '../../adapters/items/sites.ts';
import { sendEmail } from '../../adapters/mail.ts';
import { transact } from '../../adapters/table/transact.ts';
import { alertMessage } from '../../domain/alert.ts';
import { sendOnce } from './send-once.ts';

export async function alertStaff(event: BusEvent): Promise<void> {
  const [site, tower] = await transact((tx) =>
    Promise.all([tx.get(sites, `${event.data.siteId}`), tx.get(towers, `${event.data.towerId}`)]),
  );
  const message = site && tower && alertMessage(event, site, tower);
  if (!message) return;
  const send = (to: string): Promise<void> =>
    sendOnce(`${event.id}#${to}`, () => sendEmail(to, message));
  await Promise.all((site.alertEmails ?? []).map(send));
}
