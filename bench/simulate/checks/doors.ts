import {
  acknowledged,
  grouped,
  type History,
  latest,
  type Opening,
  type Reservation,
  total,
} from '../history.ts';
import { CASH_ON_DELIVERY, DAY, POLICY } from '../plan.ts';

/** A lock fires within this long of the decision, so closer decisions may fire in either order. */
const COMMAND_LIFE_MS = 30_000;

const STATUSES_FOR: Record<string, string[]> = {
  dropoff: ['reserved'],
  pickup: ['stored'],
  removal: ['stored', 'expired'],
  access: ['reserved', 'stored'],
};

interface Firing extends Opening {
  lockerId: string;
  /** As the table had it when the opening was first written. */
  reservation?: Reservation;
}

const isBefore = (a: Firing, b: Firing): boolean => a.createdAt + COMMAND_LIFE_MS < b.createdAt;
const isWithinLife = (askedAt: number, at: number): boolean =>
  askedAt <= at && at <= askedAt + COMMAND_LIFE_MS;
const empties = ({ purpose }: Firing): boolean => purpose === 'pickup' || purpose === 'removal';

function firingsOf(history: History): Firing[] {
  const current = new Map<string | undefined, Reservation>();
  const atDecision = new Map<string, Reservation | undefined>();
  for (const entry of history.entries) {
    if (entry.item === 'reservation') current.set(entry.id, entry);
    if (entry.item === 'opening' && !atDecision.has(entry.id)) {
      atDecision.set(entry.id, current.get(entry.reservationId));
    }
  }
  return latest(history, 'opening').flatMap((opening) =>
    opening.doors
      .filter(({ status }) => ['unlocked', 'opened', 'closed'].includes(status))
      .map(({ lockerId }) => ({ ...opening, lockerId, reservation: atDecision.get(opening.id) })),
  );
}

/** `own` is every firing for the same reservation. A tower alone is held to what it could know. */
function wrongState(firing: Firing, reservation: Reservation, own: Firing[]): string | undefined {
  const { purpose, offline, createdAt: at } = firing;
  const { status, from, until } = reservation;
  if (!offline && !STATUSES_FOR[purpose]?.includes(status)) return `it was ${status}`;
  if (!empties(firing) && (at < from || at >= until)) return 'it was outside its window';
  const isSpent = own.some(
    (other) =>
      other.purpose === purpose && other.lockerId === firing.lockerId && isBefore(other, firing),
  );
  return offline && purpose !== 'access' && isSpent ? 'its code was spent' : undefined;
}

function pickupJudge(history: History): (firing: Firing, own: Firing[]) => string | undefined {
  const [payments, extensions] = [acknowledged(history, 'pay'), acknowledged(history, 'extend')];
  const bookings = acknowledged(history, 'book');
  return (firing, own) => {
    const { reservationId: id, createdAt } = firing;
    const soFar = ({ at }: { at: number }): boolean => at <= createdAt;
    const dropoff = own.find((each) => each.purpose === 'dropoff' && !isBefore(firing, each));
    if (!dropoff) return 'nothing had been dropped off';
    const days = POLICY.maxDays + 1 + total(extensions(id).filter(soFar));
    const storedAt = firing.reservation?.stay?.storedAt ?? dropoff.createdAt + COMMAND_LIFE_MS;
    if (createdAt >= storedAt + days * DAY) return 'it had expired';
    const story = bookings(id)[0]?.story;
    const cash = story?.kind === 'parcel' && story.cashOnDelivery ? CASH_ON_DELIVERY : 0;
    return total(payments(id).filter(soFar)) < cash ? 'it was unpaid' : undefined;
  };
}

/** Another's parcel went in at this door, and had not come out. */
function strangerInside(firing: Firing, atDoor: Firing[]): Firing | undefined {
  const others = atDoor.filter(({ reservationId }) => reservationId !== firing.reservationId);
  const gone = new Set(
    others.filter((each) => empties(each) && !isBefore(firing, each)).map((e) => e.reservationId),
  );
  return others.find(
    (each) => each.purpose === 'dropoff' && isBefore(each, firing) && !gone.has(each.reservationId),
  );
}

/** Each firing that a board counted has an opening, and each opening a request and a right. */
export function* noOpeningWithoutRight(history: History): Generator<string> {
  const firings = firingsOf(history);
  const atDoor = grouped(firings, (firing) => firing.lockerId);
  const ofReservation = grouped(firings, (firing) => firing.reservationId);
  const asked = grouped(
    history.operations.filter(({ atTower, outcome }) => atTower || outcome === 'acknowledged'),
    (op) => `${op.reservationId} ${op.action}`,
  );
  const taps = grouped(history.operations, (op) => op.badgeOf ?? '');
  const wrongPickup = pickupJudge(history);

  for (const [lockerId, count] of Object.entries(history.firings)) {
    const known = atDoor(lockerId).length;
    if (count > known) yield `${lockerId} fired ${count} times for ${known} openings`;
  }
  for (const { key, action, outcome } of history.operations) {
    if (action === 'guess' && outcome === 'acknowledged') yield `The guess ${key} opened a door`;
  }
  for (const firing of firings) {
    const { reservation, reservationId, purpose, lockerId } = firing;
    const own = ofReservation(reservationId);
    const isAskedFor =
      firing.via === 'badge'
        ? taps(reservation?.accountId).some(({ at }) => isWithinLife(at, firing.createdAt))
        : own.filter((each) => each.purpose === purpose && each.via !== 'badge').length <=
          asked(`${reservationId} ${purpose}`).filter((op) => !op.badgeOf).length;
    const stranger = strangerInside(firing, atDoor(lockerId));
    const objections = [
      !isAskedFor && 'nobody had asked',
      reservation ? wrongState(firing, reservation, own) : 'it did not exist',
      purpose === 'pickup' && wrongPickup(firing, own),
      stranger && `the parcel of ${stranger.reservationId} was inside`,
    ];
    for (const objection of objections.filter(Boolean)) {
      yield `${lockerId} opened for the ${purpose} of ${reservationId}, but ${objection}`;
    }
  }
}
