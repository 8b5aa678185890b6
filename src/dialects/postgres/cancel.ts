import { connect } from 'node:net';
import type pg from 'pg';
import { CONNECT_TIMEOUT_MS } from '../pool-settings.js';

const CANCEL_REQUEST = 80_877_102;

/**
 * Ends the statement that a connection is running, which closing its socket does not. The request needs no account and
 * no free connection. It never rejects: a server that cannot be reached for this has lost the connection anyway.
 */
export function cancelStatement(client: pg.Client): Promise<void> {
  const { host, port, processID, secretKey } = client as pg.Client & Record<'processID' | 'secretKey', number>;
  const message = Buffer.alloc(16);
  for (const [index, word] of [message.length, CANCEL_REQUEST, processID, secretKey].entries())
    message.writeInt32BE(word, index * 4);
  return new Promise((resolve) => {
    const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    socket.setTimeout(CONNECT_TIMEOUT_MS, () => socket.destroy());
    socket.on('error', () => {}).on('close', () => resolve());
    socket.resume().write(message);
  });
}
