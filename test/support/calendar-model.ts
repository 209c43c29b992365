import fc from 'fast-check';

/** Smallest first; each fits inside the next. */
export const SIZES = ['small', 'medium', 'large'];

const size = fc.constantFrom(...SIZES);
const sometimes = fc.constantFrom(false, false, false, true);

export const lockerSpecs = fc.record({
  size,
  low: fc.boolean(),
  owner: fc.constantFrom('nobody', 'nobody', 'us', 'us', 'them'),
});

/** Times are whole hours from now, and close together so that claims often touch. */
export const requests = fc.record({
  from: fc.nat(16),
  hours: fc.integer({ min: 1, max: 4 }),
  sizes: fc.array(fc.constantFrom('small', ...SIZES), { minLength: 1, maxLength: 3 }),
  low: sometimes,
  ownOnly: sometimes,
  cancelsOldest: sometimes,
});

export const STAY_HOURS = 2;

/** Lockers as sets of the hours that are taken. It shares nothing with the code that it checks. */
export function newModel(specs) {
  const lockers = specs.map((spec) => ({ ...spec, taken: new Set() }));
  const hoursOf = ({ from, hours }) =>
    Array.from({ length: hours + STAY_HOURS }, (_, n) => from + n);
  const free = (request) =>
    lockers
      .filter(({ owner }) => owner === 'us' || (owner === 'nobody' && !request.ownOnly))
      .filter(({ low }) => low || !request.low)
      .filter(({ taken }) => hoursOf(request).every((hour) => !taken.has(hour)));
  const holds = (locker, wanted) => SIZES.indexOf(locker.size) >= SIZES.indexOf(wanted);
  const canServe = ([first, ...rest], left) =>
    !first ||
    left.some(
      (locker) =>
        holds(locker, first) &&
        canServe(
          rest,
          left.filter((other) => other !== locker),
        ),
    );
  return {
    lockers,
    free,
    holds,
    count: (request, wanted) => free(request).filter((locker) => locker.size === wanted).length,
    hasRoom: (request) => canServe(request.sizes, free(request)),
    mark(request, chosen, how: 'add' | 'delete') {
      for (const { taken } of chosen) for (const hour of hoursOf(request)) taken[how](hour);
    },
  };
}
