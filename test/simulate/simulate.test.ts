import { expect, it } from 'vitest';
import { PLANTS, plantInTemplate } from '../../bench/simulate/plants.ts';
import { describe } from '../../bench/simulate/report.ts';
import { simulate } from '../../bench/simulate/simulate.ts';

/** Only to catch a hang: each of these starts a sandbox, and the first starts it twice. */
const TIMEOUT_MS = 600_000;

it(
  'keeps every promise through faults and a SIGKILL under load',
  async () => {
    const outcome = await simulate({ seed: 1, operations: 80, rate: 0.05, kills: 1 });
    const { findings, kills, injected, history } = outcome;
    expect(Object.values(findings).flat(), describe(outcome)).toEqual([]);

    expect(kills).toHaveLength(1);
    expect(kills[0]).toBeGreaterThan(0);
    const places = new Set(Object.keys(injected).map((name) => name.split(' ')[0]));
    expect([...places]).toEqual(
      expect.arrayContaining(['call', 'function', 'index', 'stream', 'queue', 'mqtt']),
    );
    const seen = history.entries.map((entry) => entry.status ?? entry.type);
    expect(seen).toEqual(expect.arrayContaining(['collected', 'expired', 'storage']));
  },
  TIMEOUT_MS,
);

it(
  'finds each fault that is planted in the product',
  async () => {
    const plants = Object.keys(PLANTS);
    const { findings } = await simulate({ seed: 1, operations: 60, rate: 0, plants });
    const breach = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);
    expect(findings).toEqual({
      claims: breach(/was given to both/),
      leaks: breach(/cannot be booked/),
      doors: breach(/it was unpaid/),
      requests: breach(/was answered with/),
      ledgers: breach(/was charged/),
      events: breach(/reservation.stored .* never reached/),
      expiry: breach(/is overdue, but stored/),
    });
  },
  TIMEOUT_MS,
);

it('refuses a plant that no longer fits', () => {
  expect(() => plantInTemplate('no-timers', { ofType: () => [] })).toThrow('no longer fits');
});
