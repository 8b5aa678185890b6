import type { Contestant } from './contestant.js';
import { besideThis, POOL_SIZE, startOnFreePort } from './server-on-port.js';

export const floor: Contestant = {
  name: 'floor',
  async start({ databaseUrl, node }, cleanup) {
    const env = { DATABASE_URL: databaseUrl, POOL_SIZE };
    const command = { node, args: [besideThis('floor-server.js')], cwd: cleanup.scratchFolder(), env };
    return { ...(await startOnFreePort(command, cleanup)), headers: {} };
  },
  film: (id) => ({ path: `/film/${id}` }),
  filmsRated: (rating) => ({ path: `/rated/${rating}` }),
  addReview: (body) => ({ path: '/review', body }),
  unwrap: (body) => body,
};
