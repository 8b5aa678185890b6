import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Contestant } from './contestant.js';
import type { Peers } from './install-peers.js';
import { HOST, POOL_SIZE, startOnFreePort } from './server-on-port.js';

const BOOTSTRAP_LIMIT_MS = 300_000;

const SETTINGS = {
  HOST,
  TZ: 'UTC',
  TELEMETRY: 'false',
  SERVE_APP: 'false',
  LOG_STYLE: 'raw',
  CACHE_ENABLED: 'false',
  // It would answer 503 to a load that keeps its event loop busy.
  PRESSURE_LIMITER_ENABLED: 'false',
  DB_CLIENT: 'mysql',
  DB_POOL__MAX: POOL_SIZE,
  ADMIN_EMAIL: 'bench@example.com',
};

const CITIES = `query ($from: GraphQLStringOrFloat!) {
  city(filter: { city_id: { _gte: $from } }, limit: 25) { city_id city country: country_id { country_id country } }
}`;

export const directus = (peers: Peers): Contestant => ({
  name: 'Directus',
  needsOwnDatabase: true,
  async start({ databaseUrl, node }, cleanup) {
    const cwd = cleanup.scratchFolder();
    for (const folder of ['extensions', 'uploads']) mkdirSync(join(cwd, folder));
    writeFileSync(join(cwd, 'package.json'), '{}');
    const token = randomUUID();
    const secrets = { SECRET: randomUUID(), ADMIN_PASSWORD: randomUUID(), ADMIN_TOKEN: token };
    const env = { ...SETTINGS, ...secrets, ...connectionSettings(new URL(databaseUrl)) };
    // The `directus` package only adds the admin app, and a check for updates, to this.
    const cli = join(peers.directus, 'node_modules/@directus/api/dist/cli/run.js');
    await promisify(execFile)(node, [cli, 'bootstrap'], { cwd, env, timeout: BOOTSTRAP_LIMIT_MS });
    const started = await startOnFreePort({ node, args: [cli, 'start'], cwd, env }, cleanup);
    return { ...started, headers: { Authorization: `Bearer ${token}` } };
  },
  film: (id) => ({ path: `/items/film/${id}` }),
  filmsRated: (rating) => ({ path: `/items/film?filter[rating][_eq]=${rating}&limit=25` }),
  citiesFrom: (from) => ({ path: '/graphql', body: { query: CITIES, variables: { from } } }),
  addReview: (body) => ({ path: '/items/review', body }),
  unwrap(body) {
    const { data } = body as { data: { city?: unknown } };
    return data.city ?? data;
  },
});

function connectionSettings({ hostname, port, pathname, username, password }: URL) {
  return {
    DB_HOST: hostname,
    DB_PORT: port || '3306',
    DB_DATABASE: pathname.slice(1),
    DB_USER: decodeURIComponent(username),
    DB_PASSWORD: `string:${decodeURIComponent(password)}`,
  };
}
