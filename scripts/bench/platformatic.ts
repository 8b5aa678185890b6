import type { Contestant } from './contestant.js';
import type { Peers } from './install-peers.js';
import { besideThis, POOL_SIZE, startOnFreePort } from './server-on-port.js';

const CITIES = `query ($from: ID!) {
  city(where: { cityId: { gte: $from } }, orderBy: [{ field: cityId, direction: ASC }], limit: 25) {
    cityId city country: countryId { countryId country }
  }
}`;

export const platformatic = (peers: Peers): Contestant => ({
  name: 'Platformatic DB',
  async start({ databaseUrl, node }, cleanup) {
    const env = { DATABASE_URL: databaseUrl, POOL_SIZE, INSTALLED_IN: peers.platformatic, TZ: 'UTC' };
    const command = { node, args: [besideThis('platformatic-server.js')], cwd: cleanup.scratchFolder(), env };
    return { ...(await startOnFreePort(command, cleanup)), headers: {} };
  },
  film: (id) => ({ path: `/film/${id}` }),
  filmsRated: (rating) => ({ path: `/film/?where.rating.eq=${rating}&orderby.filmId=asc&limit=25` }),
  citiesFrom: (from) => ({ path: '/graphql', body: { query: CITIES, variables: { from } } }),
  addReview: ({ film_id, ...rest }) => ({ path: '/review/', body: { filmId: film_id, ...rest } }),
  unwrap: (body) => (body as { data?: { city: unknown } }).data?.city ?? body,
});
