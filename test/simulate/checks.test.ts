import { expect, it } from 'vitest';
import { check } from '../../bench/simulate/checks/index.ts';
import { DAY, HOUR, planRounds } from '../../bench/simulate/plan.ts';

const story = { name: 's', kind: 'parcel', size: 'small', shopper: 0, cashOnDelivery: true };
const STORED_AT = HOUR;
const PICKED_AT = STORED_AT + 3.5 * DAY;

/** One parcel is booked, stored, paid for and collected after two days of fees. */
function goodHistory() {
  const version = (status, state, more = {}) => ({
    ...{ item: 'reservation', id: 'res', kind: 'parcel', status, from: 0, until: DAY },
    ...{ metadata: '{"story":"s"}', accountId: 'acc', history: [{ status }] },
    slots: [{ id: 'lkr', state, claimedFrom: 0 }],
    ...more,
  });
  const opening = (purpose, via, createdAt) => ({
    ...{ item: 'opening', id: purpose, reservationId: 'res', purpose, via, createdAt },
    doors: [{ lockerId: 'lkr', status: 'closed' }],
  });
  const event = (id, sequence) => ({
    ...{ item: 'event', id, type: `reservation.${id}`, subjectId: 'res', companyId: 'co' },
    ...{ sequence, data: {} },
  });
  const operation = (action, at, more) => ({
    ...{ key: action, story, action, at, atTower: false, reservationId: 'res' },
    ...{ outcome: 'acknowledged', answers: [], ...more },
  });
  const stay = { storedAt: STORED_AT, expiresAt: STORED_AT + 4 * DAY };
  const line = { item: 'charge', reservationId: 'res' };
  const parts = {
    reserved: version('reserved', 'waiting'),
    claimed: { item: 'locker', id: 'lkr', claims: [{ reservationId: 'res', from: 0, until: DAY }] },
    early: { item: 'pause', id: 'early', now: 0, calm: false },
    dropoff: opening('dropoff', 'keypad', STORED_AT),
    stored: version('stored', 'filled', { stay }),
    late: { item: 'pause', id: 'late', now: 3 * DAY, calm: true },
    fee: { ...line, id: 'fee', type: 'storage', amount: 1000, accountId: 'acc' },
    cash: { ...line, id: 'cash', type: 'cash_on_delivery', amount: 2500, paymentReference: 'pay' },
    pickup: opening('pickup', 'api', PICKED_AT),
    collected: version('collected', 'emptied', { stay, endedAt: PICKED_AT }),
    freed: { item: 'locker', id: 'lkr', claims: [] },
    first: event('stored', 1),
    second: event('collected', 2),
  };
  const asked = {
    book: operation('book', 0, { answers: ['res', 'res'] }),
    dropoff: operation('dropoff', STORED_AT, { atTower: true }),
    pay: operation('pay', DAY, { answers: ['payment'], amount: 2500 }),
    pickup: operation('pickup', PICKED_AT, { answers: ['pickup'] }),
  };
  const entries = Object.values(parts);
  return {
    ...parts,
    asked,
    entries,
    add: (entry, before = parts.freed) => entries.splice(entries.indexOf(before), 0, entry),
    drop: (entry) => entries.splice(entries.indexOf(entry), 1),
    operations: Object.values(asked),
    firings: { lkr: 2 },
    delivered: { co: ['stored', 'collected', 'stored'] },
    balances: { acc: 1000 },
    unbookable: [],
  };
}

const set = Object.assign;
const alsoAsk = (h, action, more = {}) => h.operations.push({ ...h.asked.book, action, ...more });

it('finds nothing in a good history', () => {
  expect(Object.values(check(goodHistory())).flat()).toEqual([]);
});

it.each([
  ['claims', 'listed both', (h) => h.claimed.claims.push({ from: HOUR, until: 2 * DAY })],
  ['claims', 'given to both', (h) => h.add({ ...h.reserved, id: 'twin' }, h.early)],
  ['leaks', 'still held for res', (h) => h.drop(h.freed)],
  ['leaks', 'still held for gone', (h) => set(h.freed, { occupant: 'gone' })],
  ['leaks', 'cannot be booked', (h) => h.unbookable.push('lkr')],
  ['doors', 'fired 3 times for 2', (h) => set(h.firings, { lkr: 3 })],
  ['doors', 'nobody had asked', (h) => set(h.asked.pickup, { outcome: 'refused' })],
  ['doors', 'nobody had asked', (h) => set(h.pickup, { via: 'badge' })],
  ['doors', 'guess', (h) => alsoAsk(h, 'guess')],
  ['doors', 'it was cancelled', (h) => set(h.reserved, { status: 'cancelled' })],
  ['doors', 'outside its window', (h) => set(h.dropoff, { createdAt: DAY })],
  ['doors', 'nothing had been dropped off', (h) => h.drop(h.dropoff)],
  ['doors', 'it had expired', (h) => set(h.pickup, { createdAt: STORED_AT + 4 * DAY })],
  ['doors', 'it was unpaid', (h) => set(h.asked.pay, { at: PICKED_AT + 1 })],
  [
    'doors',
    'its code was spent',
    (h) => h.add({ ...h.pickup, id: 'again', offline: true, createdAt: PICKED_AT + HOUR }),
  ],
  [
    'doors',
    'the parcel of res was inside',
    (h) => h.add({ ...h.dropoff, id: 'other', reservationId: 'other', createdAt: DAY }),
  ],
  ['requests', 'Booking book: 2 in', (h) => h.add({ ...h.collected, id: 'twin' })],
  ['requests', 'Booking book: 1 in the table, 0', (h) => set(h.asked.book, { outcome: 'refused' })],
  ['requests', 'answered with res and twin', (h) => h.asked.book.answers.splice(1, 1, 'twin')],
  ['requests', 'Payment pay: 5000', (h) => h.add({ ...h.cash, id: 'again' })],
  ['requests', 'Payment pay: 0', (h) => h.drop(h.cash)],
  ['requests', 'pickup made is not in the table', (h) => h.drop(h.pickup)],
  ['requests', 'Openings of res: 2', (h) => h.add({ ...h.pickup, id: 'again' })],
  ['requests', 'Extensions of res: 0', (h) => alsoAsk(h, 'extend')],
  ['requests', 'Cancellations of res: 0', (h) => alsoAsk(h, 'cancel')],
  ['requests', 'never stored', (h) => set(h.collected, { stay: undefined })],
  ['ledgers', 'charged 1500 for 3 days, not 1000', (h) => set(h.fee, { amount: 1500 })],
  ['ledgers', 'balance of 500', (h) => set(h.balances, { acc: 500 })],
  ['events', 'never reached', (h) => set(h.delivered, { co: ['stored'] })],
  ['events', 'not its event', (h) => h.delivered.co.push('foreign')],
  ['events', 'numbered 2', (h) => h.drop(h.first)],
  ['events', 'became collected with no event', (h) => h.drop(h.second)],
  ['expiry', 'overdue, but stored', (h) => set(h.late, { now: STORED_AT + 4 * DAY })],
  ['expiry', 'expired early', (h) => set(h.stored, { status: 'expired' })],
])('the check of %s notices "%s"', (name, breach, doctor) => {
  const history = goodHistory();
  doctor(history);
  expect(check(history)[name]).toContainEqual(expect.stringContaining(breach));
});

it('plans the same rounds for the same seed, and others for another', () => {
  const rounds = (seed) => {
    const plan = planRounds(seed);
    return Array.from({ length: 20 }, () => plan.next().value);
  };
  expect(rounds(1)).toEqual(rounds(1));
  expect(rounds(1)).not.toEqual(rounds(2));
});
