import { Webhook } from 'standardwebhooks';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { advance, expectProblem, HOUR, now, settle } from '../support/api.ts';
import { answering, newReceiver } from '../support/receiver.ts';
import { newWorld } from '../support/world.ts';

afterEach(() => vi.useRealTimers());

describe('a webhook', () => {
  it("gets its company's events as the feed has them, signed as Standard Webhooks", async () => {
    const [world, other, receiver] = await Promise.all([newWorld(), newWorld(), newReceiver()]);
    const { secret } = await world.seller.post('/v1/webhooks', { url: receiver.url });
    await other.store();
    const stored = await world.store();

    vi.useFakeTimers({ toFake: ['Date'], now: await now() });
    const verified = receiver.requests.map(({ body, headers }) =>
      new Webhook(secret).verify(body, headers),
    );
    expect(verified.toSorted((a, b) => a.sequence - b.sequence)).toEqual(
      await world.events(stored),
    );
    expect(verified).toHaveLength(2);
  });

  it('is tried again under the same id until it answers, and only for the events it asked for', async () => {
    const [world, receiver] = await Promise.all([newWorld(), newReceiver(answering(500))]);
    await world.seller.post('/v1/webhooks', { url: receiver.url, events: ['reservation.stored'] });
    await world.store();
    await advance(HOUR);
    const failures = receiver.requests.length;
    expect(failures).toBeGreaterThan(5);

    receiver.respond = answering(204);
    await advance(2 * HOUR);
    await advance(2 * HOUR);
    await settle();
    expect(receiver.requests).toHaveLength(failures + 1);
    expect(new Set(receiver.requests.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
  });

  it('cannot be registered with a URL that is not one for the web', async () => {
    const { seller } = await newWorld([]);
    for (const url of ['nonsense', 'ftp://127.0.0.1/x', 'http://user:pass@127.0.0.1/']) {
      expectProblem(
        await seller.try('POST', '/v1/webhooks', { url }),
        400,
        'INVALID_REQUEST',
        'url',
      );
    }
  });
});
