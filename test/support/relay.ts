import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Stands between Rowgate and a database server, so that a test can take the server away without stopping it. */
export async function startRelay(address) {
  let target = new URL(address);
  const sockets = new Set();
  let frozen = false;
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect(
      Number(target.port || (target.protocol === 'mysql:' ? 3306 : 5432)),
      target.hostname,
    ).setNoDelay();
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => frozen || to.write(bytes));
      from.on('error', () => {}).on('close', () => to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    address: Object.assign(new URL(address), { hostname: '127.0.0.1', port }).href,
    /** Connections stay open, and nothing passes. */
    freeze(isFrozen) {
      frozen = isFrozen;
    },
    pointAt(other) {
      target = new URL(other);
      for (const socket of sockets) socket.destroy();
    },
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
    resume: () => once(server.listen(port, '127.0.0.1'), 'listening'),
  };
}
