import { expect, it } from 'vitest';
import { merged } from '../../functions/domain/offices/desk-booking.ts';
import { holdingOf } from '../../functions/domain/reservations/holding.ts';
import { swap, wasDeclined } from '../../functions/domain/reservations/moves.ts';
import { fill } from '../../functions/domain/reservations/parcel.ts';
import { DEFAULT_POLICY } from '../../functions/domain/reservations/policy.ts';
import { unchanged } from '../../functions/domain/reservations/reservation.ts';
import { DAY } from '../../functions/domain/time.ts';

const slots = [{ id: 'a', state: 'waiting', claimedFrom: 20 * DAY }];
const booked = unchanged({
  kind: 'parcel',
  status: 'reserved',
  terms: DEFAULT_POLICY,
  history: [],
  slots,
});

it('a parcel that goes in before its window claims its locker from then', () => {
  expect(holdingOf(fill(booked, 'a', 0).reservation, 'a').span).toEqual({
    from: 0,
    until: 8 * DAY,
  });
});

it('a swapped locker shuts on nothing, unless an offline tower opened it afterwards', () => {
  const { reservation } = swap(booked, 'a', { ...slots[0], id: 'b' }, 10);
  const openings = [
    { createdAt: 5 },
    { createdAt: 5, offline: true },
    { createdAt: 15, offline: true },
  ];
  expect(openings.map((opening) => wasDeclined(reservation, 'a', opening))).toEqual([
    true,
    true,
    false,
  ]);
});

it('a desk booking and a partial change to it come to the same in either order', () => {
  const first = { type: 'booked', occurredAt: 1, zone: 'a', from: 100, until: 200 };
  const change = { type: 'changed', occurredAt: 2, zone: 'b' };
  expect([merged(first, change), merged(change, first)]).toEqual(
    Array(2).fill({ ...first, ...change }),
  );
});
