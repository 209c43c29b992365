import * as z from 'zod';
import { CLOCKS, DEFAULT_POLICY, MAX_POLICY_DAYS } from '../../domain/reservations/policy.ts';
import { text } from './fields.ts';
import { phone } from './phone.ts';

const days = z.int().min(0).max(MAX_POLICY_DAYS);

export const policy = z
  .strictObject({
    freeDays: days.default(DEFAULT_POLICY.freeDays),
    maxDays: days.default(DEFAULT_POLICY.maxDays),
    clock: z.enum(CLOCKS).default(DEFAULT_POLICY.clock),
    maxHours: z
      .int()
      .min(1)
      .max(24 * MAX_POLICY_DAYS)
      .optional(),
    payBeforePickup: z.boolean().optional(),
  })
  .meta({ id: 'Policy' });

export const email = z.email('must be an email address').max(254);

export const contactFields = {
  name: text(200),
  email: email.optional(),
  phone: phone.optional(),
};

export const contactView = z
  .object({ name: z.string(), email: z.string().optional(), phone: z.string().optional() })
  .meta({ id: 'Contact' });
