import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** A partner's server on loopback. It keeps what it is sent, and closes when the test ends. */
export async function newReceiver(
  respond = (_request, response) => response.end(),
  atEnd = onTestFinished,
) {
  const receiver = { requests: [], respond, url: '' };
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString('utf8');
    const received = { path: request.url, headers: request.headers, body };
    receiver.requests.push(received);
    receiver.respond(received, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => {
    server.closeAllConnections();
    server.close();
  });
  receiver.url = `http://127.0.0.1:${server.address().port}/hook`;
  return receiver;
}

export const answering =
  (status, headers = {}) =>
  (_request, response) =>
    response.writeHead(status, headers).end();
