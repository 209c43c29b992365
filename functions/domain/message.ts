import type { Site } from './network/site.ts';
import { feeMoments, type Stay } from './reservations/policy.ts';
import type { Reservation } from './reservations/reservation.ts';

export type Paragraph =
  | string
  | { label: string; url: string }
  /** A QR code, for a reader that shows images. */
  | { label: string; qr: string };

export interface Message {
  subject: string;
  /** Plain text. Whoever renders them escapes them. */
  paragraphs: Paragraph[];
}

export interface StoredParcel {
  reservation: Reservation;
  stay: Stay;
  site: Site;
  companyName: string;
  recipientName: string;
  code: string;
  linkUrl?: string;
  currency: string;
}

export function formatMoney(amount: number, currency: string): string {
  const format = new Intl.NumberFormat('en-US', { style: 'currency', currency });
  return format.format(amount / 10 ** (format.resolvedOptions().maximumFractionDigits ?? 2));
}

export function formatMoment(moment: number, timeZone: string): string {
  const style = { timeZone, dateStyle: 'full', timeStyle: 'long' } as const;
  return new Intl.DateTimeFormat('en-US', style).format(moment).replace(/(:\d\d):\d\d/, '$1');
}

export function storedMessage(parcel: StoredParcel): Message {
  const { reservation, stay, site, linkUrl } = parcel;
  const numbers = reservation.slots.filter((s) => s.state === 'filled').map((s) => s.number);
  const place = site.address ? `${site.name}, ${site.address.formatted}` : site.name;
  const [firstFeeAt] = feeMoments(reservation.terms, stay);
  const dailyFee = formatMoney(reservation.terms.dailyFee, parcel.currency);
  const fees =
    firstFeeAt === undefined
      ? []
      : [`From ${formatMoment(firstFeeAt, site.timeZone)}, storage costs ${dailyFee} a day.`];
  return {
    subject: `Your parcel is ready at ${site.name}`,
    paragraphs: [
      `Hello ${parcel.recipientName},`,
      `Your parcel from ${parcel.companyName} is in locker ${numbers.join(' and ')} at ${place}.`,
      `Your pickup code is ${parcel.code}.`,
      { label: 'The pickup code as a QR code', qr: parcel.code },
      ...(linkUrl ? [{ label: 'Open the locker with your phone', url: linkUrl }] : []),
      `Collect it before ${formatMoment(stay.expiresAt, site.timeZone)}.`,
      ...fees,
    ],
  };
}
