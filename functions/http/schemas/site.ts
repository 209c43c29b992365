import * as z from 'zod';
import { type Caller, owns } from '../../domain/access.ts';
import { SITE_STATUSES, type Site } from '../../domain/network/site.ts';
import { text } from './fields.ts';
import { email } from './people.ts';
import { firmware } from './tower.ts';
import { entityView, pick, showEntity } from './views.ts';

function isTimeZone(timeZone: string): boolean {
  try {
    // Newer engines also take an offset such as +01:00, which knows no daylight saving.
    return /^[A-Za-z]/.test(new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

export const timeZone = text(64).refine(isTimeZone, 'must be an IANA name, such as Europe/Warsaw');

const part = text(200).optional();

export const fullAddress = z
  .strictObject({
    formatted: text(500),
    street: part,
    number: part,
    district: part,
    postalCode: part,
    city: part,
    region: part,
    country: part,
  })
  .meta({ id: 'Address' });

export const address = z.union([text(500).transform((formatted) => ({ formatted })), fullAddress], {
  error: 'must be one line of text, or an address whose formatted field is one',
});

export const siteFields = {
  name: text(200),
  timeZone,
  status: z.enum(SITE_STATUSES).default('active'),
  externalId: text(128).optional(),
  latitude: z.number().min(-90).max(90).optional(),
  longitude: z.number().min(-180).max(180).optional(),
  address: address.optional(),
  workingDays: z
    .array(z.int().min(1).max(7))
    .min(1)
    .max(7)
    .optional()
    .meta({ description: 'For the business clock. Monday is 1; Monday to Friday by default.' }),
  holidays: z.array(z.iso.date()).max(100).optional(),
  holdAtEnd: z
    .boolean()
    .optional()
    .meta({ description: 'Keep a personal locker that was used until it is cleared.' }),
  assignOnTap: z
    .boolean()
    .optional()
    .meta({ description: 'Give a badge that has no locker one on the spot.' }),
  storageRules: text(1000).optional().meta({ description: 'What may not be stored.' }),
  alertEmails: z.array(email).max(10).optional(),
  targetFirmware: firmware.optional(),
};

export const siteView = entityView
  .extend({
    ...siteFields,
    status: z.enum(SITE_STATUSES),
    address: fullAddress.optional(),
    companyId: z.string().optional().meta({ description: 'Absent at a public site.' }),
  })
  .meta({ id: 'Site' });

export function showSite(site: Site, caller: Caller): z.output<typeof siteView> {
  return {
    ...showEntity(site),
    ...pick(site, 'name', 'timeZone', 'status', 'companyId', 'externalId'),
    ...pick(site, 'latitude', 'longitude', 'address', 'workingDays', 'holidays'),
    ...pick(site, 'holdAtEnd', 'assignOnTap', 'storageRules'),
    ...(owns(caller, site) && pick(site, 'alertEmails', 'targetFirmware')),
  };
}
