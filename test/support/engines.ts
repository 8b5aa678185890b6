import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import { describe, inject } from 'vitest';
import { postgresEngine } from './postgres.js';

export { native, postgresTrigger } from './postgres-spelling.js';
export { postgresEngine };

/** Adds the runs that take minutes and repeat, on more databases, what the others show. */
export const isThorough = Boolean(process.env.ROWGATE_TEST_THOROUGH);

export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'rowgate-test-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}

// Fixtures are written once, in MySQL's spelling, which SQLite mostly accepts. `$id` is an auto-increment key.
// A database has `address` for Rowgate, and `run` and `rows` to reach it behind Rowgate's back.
// On a server, `sessions` are the others connected to it, and `running` those of them whose statement fits a pattern.

export const sqlite = {
  name: 'sqlite',
  available: true,
  async createDatabase(sql = '') {
    const folder = scratchFolder();
    const address = join(folder.path, 'served.sqlite');
    const connection = new Sqlite(address);
    connection.pragma('synchronous = OFF');
    const run = async (text) => void connection.exec(text.replaceAll('$id', 'INTEGER PRIMARY KEY AUTOINCREMENT'));
    await run(`PRAGMA user_version = 1; ${sql}`);
    return {
      address,
      run,
      rows: async (text, parameters = []) => connection.prepare(text).all(parameters),
      async drop() {
        connection.close();
        folder.remove();
      },
    };
  },
};

export const mysqlEngine = {
  name: 'mysql',
  available: inject('mysqlUrl') !== undefined,
  async createDatabase(sql = '') {
    const name = `rowgate_test_${randomBytes(6).toString('hex')}`;
    const connection = await mysql.createConnection({
      uri: inject('mysqlUrl'),
      multipleStatements: true,
      dateStrings: true,
      supportBigNumbers: true,
    });
    await connection.query(`CREATE DATABASE ${name} CHARACTER SET utf8mb4; USE ${name}; SET time_zone = '+00:00'`);
    const run = async (text) => void (await connection.query(text.replaceAll('$id', 'INT AUTO_INCREMENT PRIMARY KEY')));
    const rows = async (text, parameters = []) => (await connection.query(text, parameters))[0];
    const sessions = () =>
      rows(`SELECT ID AS id, IF(COMMAND = 'Prepare', NULL, INFO) AS statement FROM information_schema.PROCESSLIST
        WHERE DB = DATABASE() AND ID <> CONNECTION_ID()`);
    const drop = async () => {
      await connection.query(`DROP DATABASE IF EXISTS ${name}`);
      await connection.end();
    };
    if (sql) await run(sql).catch((error) => drop().then(() => Promise.reject(error)));
    const address = Object.assign(new URL(inject('mysqlUrl')), { pathname: `/${name}` }).href;
    return {
      name,
      address,
      async connect() {
        const other = await mysql.createConnection(address);
        return { run: async (text) => void (await other.query(text)), end: () => other.end() };
      },
      run,
      rows,
      sessions,
      running: async (pattern) => (await sessions()).filter(({ statement }) => pattern.test(statement ?? '')),
      endSession: ({ id }) => run(`KILL ${id}`),
      drop,
    };
  },
};

const ENGINES = [sqlite, mysqlEngine, postgresEngine];

/** ROWGATE_TEST_ENGINES=sqlite,postgres runs the shared tests on those, and skips what is for another alone. */
const chosen = process.env.ROWGATE_TEST_ENGINES?.split(',').map((name) => {
  const engine = ENGINES.find((own) => own.name === name.trim());
  if (!engine) throw new Error(`ROWGATE_TEST_ENGINES takes ${ENGINES.map((own) => own.name)}, not "${name}".`);
  return engine;
});

export const everyEngine = chosen ?? ENGINES;

export function describeOn(engine, title, body) {
  describe.skipIf(!engine.available || (chosen !== undefined && !chosen.includes(engine)))(
    `${title} (${engine.name})`,
    () => body(engine),
  );
}

/** `except` are engines that lack what the tests are about. */
export function describeOnEveryEngine(title, body, except = []) {
  for (const engine of everyEngine) if (!except.includes(engine)) describeOn(engine, title, body);
}
