import { fieldProblem } from '../problem.ts';
import { DAY, HOUR } from '../time.ts';

const DEFAULT_DROPOFF_MS = 72 * HOUR;
const MAX_DAYS_AHEAD = 730;

export interface Window {
  from: number;
  until: number;
}

/** The time in which a parcel may be dropped off. */
export function dropoffWindow(asked: Partial<Window>, now: number): Window {
  const from = asked.from ?? now;
  const until = asked.until ?? Math.max(from, now) + DEFAULT_DROPOFF_MS;
  if (until <= from) throw fieldProblem('INVALID_DUE_DATE', 'until', 'must be after from');
  if (until <= now) throw fieldProblem('INVALID_DUE_DATE', 'until', 'must be in the future');
  if (until > now + MAX_DAYS_AHEAD * DAY) {
    const path = asked.until === undefined ? 'from' : 'until';
    throw fieldProblem('INVALID_DUE_DATE', path, `must be within ${MAX_DAYS_AHEAD} days`);
  }
  return { from, until };
}
