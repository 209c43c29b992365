import { tzOffset } from '@date-fns/tz';

export const TIME_ZONE = 'America/New_York';

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const FORMAT = /^(\d\d)\/(\d\d)\/(\d{4}) (0[1-9]|1[0-2]):([0-5]\d):[0-5]\d ([AP])M$/;

/**
 * The minutes, earliest first, at which New York's clocks showed a time such as
 * `04/10/2024 06:34:00 PM`. There are two in the hour that autumn repeats, and none in the hour
 * that spring skips or if the text is no such time.
 */
export function momentsShowing(text: string): number[] {
  const match = FORMAT.exec(text);
  if (!match) return [];
  const [, month, day, year, hour, minute, half] = match;
  const midnight = new Date(`${year}-${month}-${day}T00:00Z`);
  if (midnight.getUTCDate() !== Number(day)) return [];
  const hours = (Number(hour) % 12) + (half === 'P' ? 12 : 0);
  const shown = midnight.getTime() + (hours * 60 + Number(minute)) * MINUTE;

  const offsets = new Set([offsetAt(shown - DAY), offsetAt(shown + DAY)]);
  return [...offsets].map((offset) => shown - offset).filter((at) => at + offsetAt(at) === shown);
}

function offsetAt(at: number): number {
  return tzOffset(TIME_ZONE, new Date(at)) * MINUTE;
}
