import { Webhook } from 'standardwebhooks';
import { admin, now } from './api.ts';
import { newReceiver } from './receiver.ts';

export const PRICE = { amount: 790, currency: 'USD' };

export const replying = (status, body) => (_message, response) =>
  response.writeHead(status).end(JSON.stringify(body));

/**
 * A carrier on loopback that keeps the contract, set up as the operator's. `instead` takes over the
 * next call; it may pass it on to `serve`.
 */
export async function newCarrier(atEnd?) {
  const orders = new Map();
  const voided = new Set();
  const heard = [];
  const overrides = [];

  function decide({ type, orderId }) {
    if (type === 'quote') return [200, { price: PRICE }];
    if (type === 'void') return [200, { voided: !!voided.add(orderId) }];
    if (voided.has(orderId)) return [422, { message: 'That order is void.' }];
    const trackingNumber = orders.get(orderId) ?? `TRACK${orders.size + 1}`;
    orders.set(orderId, trackingNumber);
    const labelUrl = `https://carrier.example/labels/${trackingNumber}.pdf`;
    return [201, { trackingNumber, labelUrl, price: PRICE }];
  }
  const serve = (message, response) => {
    const [status, body] = decide(message);
    replying(status, body)(message, response);
  };

  const { url } = await newReceiver(({ headers, body }, response) => {
    // `verify` would hold the timestamp against this machine's clock rather than the sandbox's.
    const sentAt = new Date(Number(headers['webhook-timestamp']) * 1000);
    const expected = new Webhook(secret).sign(headers['webhook-id'], sentAt, body);
    if (headers['webhook-signature'] !== expected || sentAt.getTime() < since) {
      return response.writeHead(401).end();
    }
    heard.push(JSON.parse(body));
    return (overrides.shift() ?? serve)(heard.at(-1), response);
  }, atEnd);
  const since = (await now()) - 1000;
  const { secret } = await admin.put('/v1/shipping/endpoint', { url });
  return {
    url,
    secret,
    heard,
    decide,
    serve,
    instead: (respond) => overrides.push(respond),
    /** The tracking numbers of the parcels that it would come for. */
    live: () => [...orders].filter(([id]) => !voided.has(id)).map(([, number]) => number),
  };
}
