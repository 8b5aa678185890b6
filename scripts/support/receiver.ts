import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Cleanup } from './cleanup.js';

/** A receiver of webhooks on loopback, in this process. Gives its URL. */
export async function startReceiver<Event>(
  receive: (event: Event, response: ServerResponse) => void,
  cleanup: Cleanup,
): Promise<string> {
  const receiver = createServer((request, response) =>
    text(request).then(
      (body) => receive(JSON.parse(body), response),
      () => response.destroy(),
    ),
  );
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  cleanup.add(() => receiver.close().closeAllConnections());
  return `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`;
}
