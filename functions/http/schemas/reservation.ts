import * as z from 'zod';
import { money } from '../../adapters/env.ts';
import { type Caller, onlyCarries, seesCode } from '../../domain/access.ts';
import { asOf } from '../../domain/reservations/parcel.ts';
import { cashDue, feeDue } from '../../domain/reservations/payment.ts';
import {
  CODE_NAMES,
  MAX_ITEMS,
  type Reservation,
  STATUSES,
} from '../../domain/reservations/reservation.ts';
import { toIso } from '../../domain/time.ts';
import { revealCodes } from '../../services/reservations/codes.ts';
import { dimensions, features, id, metadata, moment, moneyInput, text } from './fields.ts';
import { contactFields, contactView, policy } from './people.ts';
import { entityView, moneyView, pick, showEntity, showTime, time } from './views.ts';

const item = z
  .strictObject({
    size: id.optional(),
    dimensions: dimensions.optional(),
    weightKg: z.number().min(0.001).max(10_000).optional(),
  })
  .refine((each) => !each.size !== !each.dimensions, 'must have either a size or dimensions')
  .meta({ id: 'Item' });

export const reservationFields = {
  kind: z.enum(['parcel']),
  siteId: id,
  reference: text(128).optional().meta({ description: 'Unique until the reservation ends.' }),
  accountId: id.optional(),
  recipient: z.strictObject(contactFields).optional(),
  items: z.array(item).min(1).max(MAX_ITEMS).meta({ description: 'Each gets a locker.' }),
  from: moment.optional().meta({ description: 'Now by default.' }),
  until: moment.optional().meta({ description: 'The drop-off deadline: 72 hours on by default.' }),
  low: z.boolean().optional(),
  zone: text(64).optional(),
  lockerId: id.optional(),
  features: features.optional(),
  carrierId: id.optional().meta({ description: 'Another company whose couriers handle it.' }),
  allowShared: z.boolean().default(true),
  cashOnDelivery: moneyInput.optional().meta({ description: 'To be paid before pickup.' }),
  metadata: metadata.optional(),
};

export const booking = z
  .strictObject(reservationFields)
  .refine((each) => !(each.accountId && each.recipient), {
    path: ['recipient'],
    error: 'cannot be given together with accountId',
  });

const slotView = z.object({
  id: z.string(),
  number: z.string(),
  size: z.string(),
  towerId: z.string(),
  door: z.int(),
});

export const reservationView = entityView
  .extend({
    kind: reservationFields.kind,
    status: z.enum(STATUSES),
    companyId: z.string(),
    carrierId: z.string().optional(),
    siteId: z.string(),
    reference: z.string().optional(),
    accountId: z.string().optional(),
    recipient: contactView.optional(),
    items: z.array(item),
    from: time,
    until: time.nullable(),
    low: z.boolean().optional(),
    zone: z.string().optional(),
    lockerId: z.string().optional(),
    features: z.array(z.string()).optional(),
    allowShared: z.boolean(),
    metadata: z.record(z.string(), z.unknown()).optional(),
    lockers: z.array(slotView),
    storedAt: time.nullable(),
    expiresAt: time.nullable(),
    endedAt: time.nullable(),
    policy: policy.optional(),
    dailyFee: moneyView.optional(),
    fee: moneyView.optional(),
    cashOnDelivery: moneyView.optional(),
    due: moneyView.optional().meta({ description: 'Cash on delivery and fees, less payments.' }),
    history: z.array(
      z.object({ status: z.enum(STATUSES), at: time, reason: z.string().optional() }),
    ),
    codes: z.partialRecord(z.enum(CODE_NAMES), z.string()).optional(),
  })
  .meta({
    id: 'Reservation',
    description: "Another company's courier is not shown the recipient, the money or the metadata.",
  });

type View = z.output<typeof reservationView>;

function bookersOwn(reservation: Reservation): Partial<View> {
  return {
    ...pick(reservation, 'accountId', 'recipient'),
    metadata: reservation.metadata && JSON.parse(reservation.metadata),
    policy: pick(reservation.terms, 'freeDays', 'maxDays', 'clock', 'maxHours', 'payBeforePickup'),
    dailyFee: money(reservation.terms.dailyFee),
    fee: money(reservation.fee),
    cashOnDelivery:
      reservation.cashOnDelivery === undefined ? undefined : money(reservation.cashOnDelivery),
    due: money(cashDue(reservation) + feeDue(reservation)),
  };
}

export async function showReservation(
  stored: Reservation,
  caller: Caller,
  now: number,
): Promise<View> {
  const { reservation } = asOf(stored, now);
  const codes = await revealCodes(reservation, (name) => seesCode(caller, name));
  return {
    ...showEntity(reservation),
    ...pick(reservation, 'kind', 'status', 'companyId', 'carrierId', 'siteId', 'reference'),
    ...pick(reservation, 'items', 'low', 'zone', 'lockerId', 'features', 'allowShared'),
    from: toIso(reservation.from),
    until: showTime(reservation.until),
    lockers: reservation.slots.map((slot) => pick(slot, 'id', 'number', 'size', 'towerId', 'door')),
    storedAt: showTime(reservation.stay?.storedAt),
    expiresAt: showTime(reservation.stay?.expiresAt),
    endedAt: showTime(reservation.endedAt),
    history: reservation.history.map((step) => ({ ...step, at: toIso(step.at) })),
    ...(!onlyCarries(caller, reservation) && bookersOwn(reservation)),
    codes: Object.keys(codes).length > 0 ? codes : undefined,
  };
}
