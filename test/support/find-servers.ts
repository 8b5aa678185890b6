import mysql from 'mysql2/promise';
import { startDatabase } from '../../scripts/servers/database-servers.js';
import { SERVER_NAMES } from '../../scripts/servers/programs.js';
import { Cleanup } from '../../scripts/support/cleanup.js';
import { DATABASE, preparePostgres } from './prepare-postgres.js';

/** Servers that are running already. */
const RUNNING = {
  mysql: { variable: 'ROWGATE_TEST_MYSQL', usual: 'mysql://root@127.0.0.1:3306' },
  postgres: { variable: 'ROWGATE_TEST_POSTGRES', usual: 'postgres://postgres@127.0.0.1:5432' },
};
const RUN_ALL = ['mysql', 'postgres', 'mariadb', 'mysql-8.4', 'postgres-15'];
const WITH_TLS = ['mysql-8.4', 'postgres-18'];
const SUPPORTED = ['sqlite', ...SERVER_NAMES];

// Runs once before the suite. The servers are optional on a laptop, and required in CI.
export default async function findServers({ provide }) {
  const names = chosenNames();
  const leftOut = SERVER_NAMES.filter((name) => !names.includes(name));
  if (leftOut.length > 0) console.warn(`Not started: ${leftOut.join(', ')}. ROWGATE_TEST_ENGINES=all starts them.`);

  const cleanup = new Cleanup();
  const results = await Promise.allSettled(names.map((name) => find(name, cleanup)));
  const failure = results.find(({ status }) => status === 'rejected');
  if (failure) await cleanup.run().then(() => Promise.reject(failure.reason));
  const servers = results.map(({ value }) => value);
  if (!servers.some(({ hasPostgis }) => hasPostgis)) {
    if (process.env.CI) await cleanup.run().then(() => Promise.reject(new Error('No PostgreSQL server has PostGIS.')));
    console.warn('No PostgreSQL server has PostGIS. Its tests are skipped.');
  }
  provide('servers', servers);
  return () => cleanup.run();
}

function chosenNames() {
  const given = process.env.ROWGATE_TEST_ENGINES || (process.env.CI ? 'all' : 'sqlite,mysql,postgres');
  const names = given === 'all' ? SUPPORTED : given.split(',').map((name) => name.trim());
  const known = [...SUPPORTED, ...Object.keys(RUNNING)];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`ROWGATE_TEST_ENGINES takes all, or ${known}; not "${unknown}".`);
  return names;
}

/** An entry with no `url` is for a server that is missing. A pooler's `url` is that of the server behind it. */
async function find(name, cleanup) {
  if (name === 'sqlite') return { name, family: name };
  const family = /^(mysql|mariadb)/.test(name) ? 'mysql' : 'postgres';
  const entry = { name, family, runsAll: RUN_ALL.includes(name) };
  const prepare = family === 'mysql' ? prepareMysql : preparePostgres;
  try {
    if (name in RUNNING) return { ...entry, ...(await findRunning(RUNNING[name], prepare)) };
    const { url, behind } = await startDatabase(name, cleanup, {
      onlyDatabase: DATABASE,
      tls: WITH_TLS.includes(name),
    });
    return { ...entry, ...(await prepare(behind?.url ?? url)), poolerUrl: behind && url };
  } catch (error) {
    if (process.env.CI) throw error;
    console.warn(`${error.message} The tests on ${name} are skipped.`);
    return entry;
  }
}

function findRunning({ variable, usual }, prepare) {
  const given = process.env[variable] || usual;
  const url = given.includes('://') ? given : usual.replace(/@.*/, `@${given}`);
  return prepare(url).catch((error) => {
    throw new Error(`No server answers at ${new URL(url).host} (${error.code ?? error.message}). Set ${variable}.`);
  });
}

async function prepareMysql(url) {
  const connection = await mysql.createConnection({ uri: url, connectTimeout: 3000, allowPublicKeyRetrieval: true });
  const [[{ version }]] = await connection.query('SELECT VERSION() AS version').finally(() => connection.end());
  return { url, isMariaDb: /mariadb/i.test(version), version: Number.parseFloat(version) };
}
