import type { BusEvent } from '../../adapters/bus.ts';
import { env } from '../../adapters/env.ts';
import { accounts, companies } from '../../adapters/items/companies.ts';
import { reservations } from '../../adapters/items/reservations.ts';
import { sites } from '../../adapters/items/sites.ts';
import { sendEmail } from '../../adapters/mail.ts';
import { transact } from '../../adapters/table/transact.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { ALERTS } from '../../domain/alert.ts';
import { type Message, storedMessage } from '../../domain/message.ts';
import { recipientLink, urlOf } from '../links/links.ts';
import { revealCodes } from '../reservations/codes.ts';
import { alertStaff } from './alerts.ts';
import { sendOnce } from './send-once.ts';

async function compose(
  tx: Transaction,
  reservationId: string,
): Promise<{ to: string; message: Message } | undefined> {
  const reservation = await tx.require(reservations, reservationId);
  const { status, stay } = reservation;
  // A late event must not send someone to a locker that is already empty.
  if (status !== 'stored' || !stay) return undefined;
  const [site, company, account, codes] = await Promise.all([
    tx.require(sites, reservation.siteId),
    tx.require(companies, reservation.companyId),
    tx.get(accounts, reservation.accountId),
    revealCodes(reservation, (name) => name === 'pickup'),
  ]);
  const recipient = account ?? reservation.recipient;
  if (!recipient?.email || !codes.pickup) return undefined;
  const link = await recipientLink(tx, reservation);
  const message = storedMessage({
    reservation,
    stay,
    site,
    companyName: company.name,
    recipientName: recipient.name,
    code: codes.pickup,
    linkUrl: link.revokedAt === undefined ? await urlOf(link) : undefined,
    currency: env('currency'),
  });
  return { to: recipient.email, message };
}

export async function writeAbout(event: BusEvent): Promise<void> {
  if (event.type in ALERTS) return alertStaff(event);
  if (event.type === 'reservation.code_replaced' && event.data.name !== 'pickup') return;
  const letter = await transact((tx) => compose(tx, event.subjectId));
  if (letter) await sendOnce(`${event.id}#email`, () => sendEmail(letter.to, letter.message));
}
