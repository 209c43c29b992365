import { nextPersonalDue, passPersonal } from '../offices/personal.ts';

/** What the passing of time does to a reservation. */
import { DAY, endOf } from '../time.ts';
import type { Line } from './charge.ts';
import { feeAt, feeMoments, type Stay, stayFrom } from './policy.ts';
import { amend, anySlot, type Change, enter, type Reservation, unchanged } from './reservation.ts';

/** Days beyond those that the policy allowed are on the ledger as an extension. */
function linesFor({ terms, fee }: Reservation, due: number): Line[] {
  if (due < fee) return [{ type: 'reversal', amount: due - fee }];
  const { dailyFee, freeDays, maxDays, extendedDays = 0 } = terms;
  const ordinary = Math.max(0, maxDays - extendedDays - freeDays) * dailyFee;
  const storage = Math.max(0, Math.min(due, ordinary) - fee);
  const lines: Line[] = [
    { type: 'storage', amount: storage },
    { type: 'extension', amount: due - fee - storage },
  ];
  return lines.filter(({ amount }) => amount > 0);
}

/** Charges, or gives back, the difference between what the ledger has and what is due at `at`. */
export function settleFee(change: Change, at: number): Change {
  const { terms, stay, fee, feeWaived = 0, recalledAt = at } = change.reservation;
  const due = stay ? feeAt(terms, stay, Math.min(at, recalledAt)) : 0;
  if (due === fee) return change;
  const lines = linesFor(change.reservation, due);
  // A fee that was both waived and reversed would otherwise leave credit that nobody paid in.
  const unwaived = Math.max(0, feeWaived - due);
  if (unwaived > 0)
    lines.push({ type: 'waiver', amount: unwaived, reason: 'The fee was reversed.' });
  const amount = due - fee + unwaived;
  return amend(
    change,
    { fee: due, ...(unwaived > 0 && { feeWaived: due }) },
    { type: 'reservation.charged', at, amount, lines, data: { first: fee === 0 } },
  );
}

export function store(change: Change, at: number): Change {
  const stay = stayFrom(change.reservation.terms, at);
  return enter(amend(change, { stay, remindedAt: undefined }), 'stored', at);
}

/** The first whole number of days after `since` that is later than the last reminder. */
function nextReminder({ remindedAt = 0 }: Reservation, since: number): number {
  return since + (Math.floor(Math.max(0, remindedAt - since) / DAY) + 1) * DAY;
}

/** However many days have been missed, there is one reminder. */
function remind(
  change: Change,
  type: 'undelivered' | 'unpicked',
  since: number,
  now: number,
): Change {
  if (now < nextReminder(change.reservation, since)) return change;
  const days = Math.floor((now - since) / DAY);
  const at = since + days * DAY;
  return amend(change, { remindedAt: at }, { type: `reservation.${type}`, at, data: { days } });
}

function awaitedSince({ from, history }: Reservation): number {
  return Math.max(from, history.at(-1)?.at ?? from);
}

function passWaiting(change: Change, now: number): Change {
  const { reservation } = change;
  const { status } = reservation;
  const until = endOf(reservation);
  if (now < until) {
    return status === 'reserved'
      ? remind(change, 'undelivered', awaitedSince(reservation), now)
      : change;
  }
  if (anySlot(reservation, 'filled')) return catchUp(store(change, until), now);
  return enter(
    change,
    'cancelled',
    until,
    `not ${status === 'pending' ? 'confirmed' : 'dropped off'} in time`,
  );
}

function passStored(change: Change, { storedAt, expiresAt }: Stay, now: number): Change {
  // A clock that runs behind the last writer's must not take a fee back.
  const chargeAt = Math.min(Math.max(now, change.reservation.updatedAt), expiresAt);
  const charged = settleFee(change, chargeAt);
  return now < expiresAt
    ? remind(charged, 'unpicked', storedAt, now)
    : enter(charged, 'expired', expiresAt);
}

function runningStay({ status, stay, recalledAt }: Reservation): Stay | undefined {
  return status === 'stored' && recalledAt === undefined ? stay : undefined;
}

/** Applies all that time alone has done by `now`. Doing it twice changes nothing. */
export function catchUp(change: Change, now: number): Change {
  const { kind, status } = change.reservation;
  if (kind === 'personal' && status !== 'pending') return passPersonal(change, now);
  if (status === 'pending' || status === 'reserved') return passWaiting(change, now);
  const stay = runningStay(change.reservation);
  return stay ? passStored(change, stay, now) : change;
}

/** The reservation as it stands at `now`, however late its timer is. */
export function asOf(reservation: Reservation, now: number): Change {
  return catchUp(unchanged(reservation), now);
}

/** When the next fee falls due, or else when the parcel expires. */
export function nextFeeOrExpiry({ terms, fee }: Reservation, stay: Stay): number {
  return feeMoments(terms, stay)[Math.floor(fee / terms.dailyFee)] ?? stay.expiresAt;
}

/** The next moment at which `catchUp` has something to do. */
export function nextDue(reservation: Reservation): number | undefined {
  const { kind, status, until } = reservation;
  if (status === 'pending') return until ?? undefined;
  if (kind === 'personal') return nextPersonalDue(reservation);
  if (status === 'reserved')
    return Math.min(endOf(reservation), nextReminder(reservation, awaitedSince(reservation)));
  const stay = runningStay(reservation);
  return (
    stay && Math.min(nextFeeOrExpiry(reservation, stay), nextReminder(reservation, stay.storedAt))
  );
}
