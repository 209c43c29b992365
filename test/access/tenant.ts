import { admin, caller, callerWith, settle } from '../support/api.ts';
import { newCompany, newEmail, newSite, newTower, usd } from '../support/world.ts';

const FAST = { perSecond: 5000, burst: 100_000 };

/** A client that these tests cannot push over its rate limit. */
export async function unlimited(role, fields = {}) {
  const credentials = await admin.post('/v1/clients', { name: role, role, ...fields });
  await admin.put(`/v1/clients/${credentials.id}/rate-limit`, FAST);
  return caller(credentials);
}

/**
 * A company with a caller in each role and one of everything. Its reservations are at the public
 * site, where every tenant's employee works, so that only the company keeps them apart.
 */
export async function newTenant(name, { publicSite, provider, url }) {
  const signIn = { issuer: provider.issuer, audience: name };
  const company = await newCompany({ name, signIn });
  const companyId = company.id;
  const as = {};
  for (const role of ['owner', 'seller', 'employee', 'courier', 'reporter']) {
    as[role] = await unlimited(role, {
      companyId,
      siteId: role === 'employee' ? publicSite.id : undefined,
    });
  }
  const { seller } = as;
  const post = (path, body?) => seller.post(`/v1/${path}`, body);
  const site = await newSite(['medium', 'medium'], { address: '10 Downing Street' }, seller);
  const person = (externalId) => post('accounts', { name, externalId, email: newEmail() });
  const [account, guest, spare] = await Promise.all(['holder', 'guest', 'spare'].map(person));
  const memberToken = () => provider.signIn('holder', name);
  as.member = callerWith(memberToken);

  const book = (kind, fields) => post('reservations', { kind, siteId: publicSite.id, ...fields });
  const parcel = { items: [{ size: 'medium', weightKg: 1 }], accountId: account.id };
  const [reservation, personal] = await Promise.all([
    book('parcel', { ...parcel, reference: name, cashOnDelivery: usd(100_000) }),
    book('personal', { accountId: account.id, until: null }),
  ]);
  const own = `reservations/${reservation.id}`;
  await post(`reservations/${personal.id}/guests`, { accountId: guest.id });
  const address = await post('addresses', { name, address: '350 Fifth Avenue' });
  await post(`${own}/shipping`, { originId: address.id });
  await post(`accounts/${guest.id}/funds`, { amount: usd(100), reference: 'deposit' });
  const webhook = await post('webhooks', { url, events: ['webhook.test'] });
  await settle();

  const made = {
    company,
    site,
    account,
    guest,
    spare,
    reservation,
    personal,
    address,
    webhook,
    tower: await newTower(site.id, seller),
    locker: site.lockers[0],
    client: await post('clients', { name, role: 'courier' }),
    link: await post(`${own}/links`, { purpose: 'dropoff' }),
    opening: await post(`reservations/${personal.id}/open`, { purpose: 'access' }),
    delivery: await post(`webhooks/${webhook.id}/test`),
    export: await seller.get('/v1/reports/activity?export=true'),
  };
  const ids = Object.fromEntries(Object.entries(made).map(([thing, { id }]) => [thing, id]));
  return { name, as, ids, url, memberToken, publicSite, linkUrl: made.link.url };
}
