import { randomUUID } from 'node:crypto';
import { admin, caller, control, settle } from './api.ts';

export const usd = (amount) => ({ amount, currency: 'USD' });
export const newEmail = () => `${randomUUID()}@example.com`;

export async function newCompany(fields = {}) {
  const company = await admin.post('/v1/companies', { name: 'Parcel Post', ...fields });
  const as = async (role, more = {}) =>
    caller(await admin.post('/v1/clients', { name: role, role, companyId: company.id, ...more }));
  return { ...company, as, seller: await as('seller') };
}

export async function newTower(siteId, by = admin) {
  const tower = await by.post(`/v1/sites/${siteId}/towers`, { name: 'Tower' });
  const path = `/towers/${tower.id}`;
  return {
    ...tower,
    type: (code) => control('POST', `${path}/keypad`, { code }),
    tap: (badgeId) => control('POST', `${path}/badge`, { badgeId }),
    set: (settings) => control('PATCH', path, settings),
    close: (door) => control('POST', `${path}/doors/${door}/close`, {}),
    door: async (door) => (await control('GET', path)).doors.find((each) => each.door === door),
  };
}

/** A site with one tower. Each locker is a size's name or its fields; they are numbered from 1. */
export async function newSite(specs, fields = {}, by = admin) {
  const site = await by.post('/v1/sites', { name: 'Corner Shop', timeZone: 'UTC', ...fields });
  const tower = await newTower(site.id, by);
  const lockers = [];
  for (const [index, spec] of specs.entries()) {
    const place = { number: `${index + 1}`, towerId: tower.id, door: index + 1 };
    const own = typeof spec === 'string' ? { size: spec } : spec;
    lockers.push(await by.post(`/v1/sites/${site.id}/lockers`, { ...place, ...own }));
  }
  return { ...site, tower, lockers };
}

/** A seller and a public site, with the steps of a parcel's life. */
export async function newWorld(specs = ['medium'], { company: own = {}, site: place = {} } = {}) {
  const [company, site] = await Promise.all([newCompany(own), newSite(specs, place)]);
  const { seller } = company;
  const parcel = (fields = {}) => ({
    kind: 'parcel',
    siteId: site.id,
    items: [{ size: site.lockers[0]?.size }],
    ...fields,
  });
  const book = (fields?) => seller.post('/v1/reservations', parcel(fields));
  const read = ({ id }) => seller.get(`/v1/reservations/${id}`);
  return {
    company,
    seller,
    site,
    tower: site.tower,
    lockers: site.lockers,
    parcel,
    book,
    read,
    tryBook: (fields?, headers?) => seller.try('POST', '/v1/reservations', parcel(fields), headers),
    async store(fields?) {
      const booked = await book(fields);
      await site.tower.type(booked.codes.dropoff);
      return read(booked);
    },
    async open({ id }, purpose, by = seller) {
      const opening = await by.post(`/v1/reservations/${id}/open`, { purpose });
      await settle();
      return by.get(`/v1/openings/${opening.id}`);
    },
    lockerStatus: async (index = 0) =>
      (await admin.get(`/v1/lockers/${site.lockers[index].id}`)).status,
    events: ({ id }) => seller.all(`/v1/events?reservationId=${id}`),
  };
}
