import { type Caller, Connection, type Credentials } from './connection.ts';
import type { Sandbox } from './index.ts';

const SITE = {
  name: 'Canal Street Market',
  timeZone: 'America/New_York',
  address: '265 Canal St, New York, NY',
  latitude: 40.7191,
  longitude: -74.0009,
};
const SIZES = ['small', 'small', 'small', 'medium', 'medium', 'large'];

interface Made {
  id: string;
}

interface Parcel extends Made {
  status: string;
  lockers: { number: string; size: string; towerId: string }[];
  codes: { dropoff: string; pickup: string };
}

/** What a newcomer needs in order to book a parcel of their own. */
export interface Demo {
  siteId: string;
  seller: Credentials;
}

async function buildNetwork(admin: Caller): Promise<Demo> {
  const site = await admin<Made>('POST', '/v1/sites', SITE);
  const tower = await admin<Made>('POST', `/v1/sites/${site.id}/towers`, { name: 'Entrance' });
  for (const [index, size] of SIZES.entries()) {
    const locker = { number: `${index + 1}`, door: index + 1, towerId: tower.id, size };
    await admin('POST', `/v1/sites/${site.id}/lockers`, locker);
  }
  const company = await admin<Made>('POST', '/v1/companies', { name: 'Demo Shop' });
  const client = { name: 'Demo seller', role: 'seller', companyId: company.id };
  const { clientId, clientSecret } = await admin<Credentials>('POST', '/v1/clients', client);
  return { siteId: site.id, seller: { clientId, clientSecret } };
}

async function showParcel(connection: Connection, { siteId, seller }: Demo): Promise<void> {
  const shop = connection.as(seller);
  const parcel = await shop<Parcel>('POST', '/v1/reservations', {
    kind: 'parcel',
    siteId,
    recipient: { name: 'Demo recipient', email: 'recipient@example.com' },
    items: [{ dimensions: { length: 35, width: 25, height: 10, unit: 'cm' } }],
  });
  const [locker] = parcel.lockers;
  const type = async (code: string): Promise<string> => {
    await connection.control(`/towers/${locker?.towerId}/keypad`, { code });
    return (await shop<Parcel>('GET', `/v1/reservations/${parcel.id}`)).status;
  };
  const say = (status: string, what: string): void => console.log(`  ${status.padEnd(10)} ${what}`);
  const { dropoff, pickup } = parcel.codes;

  console.log(`\nA parcel of 35 × 25 × 10 cm, at ${SITE.name}:\n`);
  say(parcel.status, `the shop books it, and gets locker ${locker?.number} (${locker?.size})`);
  say(await type(dropoff), `the courier types ${dropoff}; the door opens and shuts`);
  const [email] = (await connection.read<{ items: { subject: string }[] }>('/messages')).items;
  say('', `the recipient is emailed "${email?.subject}"`);
  say(await type(pickup), `the recipient types ${pickup} and takes it`);
}

/** Builds a small network through the public API, and takes one parcel through its life. */
export async function runDemo({ url, admin }: Sandbox): Promise<Demo> {
  const connection = new Connection(url, Date.now(), new AbortController().signal);
  const demo = await buildNetwork(connection.as(admin));
  await showParcel(connection, demo);
  return demo;
}
