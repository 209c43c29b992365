import { randomUUID } from 'node:crypto';
import { inSeconds } from './api.ts';
import { newCompany, newEmail, newSite } from './world.ts';

/** An employer with a site of its own. Each locker is a zone's name, or its fields. */
export async function newOffice(specs = ['floor-1'], fields = {}) {
  const company = await newCompany({ name: 'Employer' });
  const owner = await company.as('owner');
  const lockers = specs.map((spec) => ({
    size: 'small',
    ...(typeof spec === 'string' ? { zone: spec } : spec),
  }));
  const site = await newSite(lockers, { name: 'Head Office', ...fields }, owner);
  const personal = (person, more = {}) => ({
    kind: 'personal',
    siteId: site.id,
    accountId: person.id,
    ...more,
  });
  return {
    company,
    owner,
    site,
    tower: site.tower,
    lockers: site.lockers,
    hire: (externalId = randomUUID()) =>
      owner.post('/v1/accounts', {
        name: externalId,
        externalId,
        email: newEmail(),
        badgeId: randomUUID(),
      }),
    book: (person, more?) => owner.post('/v1/reservations', personal(person, more)),
    tryBook: (person, more?) => owner.try('POST', '/v1/reservations', personal(person, more)),
    read: ({ id }) => owner.get(`/v1/reservations/${id}`),
    act: ({ id }, action, body = {}) => owner.try('POST', `/v1/reservations/${id}/${action}`, body),
    tap: async (person) => {
      const { opened, refusal } = await site.tower.tap(person.badgeId);
      return refusal ?? opened;
    },
    desk: async (type, bookingId, person, more = {}) =>
      owner.try('POST', '/v1/desk-bookings/events', {
        type,
        bookingId,
        userId: person.externalId,
        siteId: site.id,
        occurredAt: await inSeconds(0),
        ...more,
      }),
    statuses: async () =>
      (await owner.all(`/v1/sites/${site.id}/lockers`)).map(({ status }) => status),
  };
}
