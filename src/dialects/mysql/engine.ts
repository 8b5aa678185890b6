import createKnex, { type Knex } from 'knex';
import mysql from 'mysql2';
import type { ServerAddress } from '../address.js';
import { borrowFrom } from '../borrow.js';
import type { Dialect, Engine, EngineOptions } from '../dialect.js';
import { CONNECT_TIMEOUT_MS, lazyPool, SILENT } from '../pool-settings.js';
import { LONG_READ_CONNECTIONS, type LongReads, ServerLongReader } from '../server-long-reader.js';
import { MysqlConnection } from './connection.js';
import { connectionOptions } from './connection-options.js';
import { describeMysqlQuery } from './describe.js';
import { mysqlDialect } from './dialect.js';
import { explainMysqlFailure } from './errors.js';
import { SessionZone } from './session-zone.js';

/** For each connection. A server allows 16,382 in all by default, and shares them with its other programs. */
const MAX_PREPARED_STATEMENTS = 128;

/** Every value arrives as the server has it: no Date, no rounded number, no parsed JSON. */
const EXACT_RESULTS = { rowsAsArray: true, dateStrings: true, supportBigNumbers: true, jsonStrings: true };

const longReads: LongReads<MysqlConnection> = {
  async stream(connection, statement, feed, serverLimitMs) {
    await connection.readOnlyFor(serverLimitMs);
    await connection.stream(statement, feed);
  },
  describe: describeMysqlQuery,
};

export function mysqlEngine({ url }: ServerAddress, options: EngineOptions): Engine {
  const dialect = mysqlDialect();
  const pool = openPool(url, options, dialect);
  return {
    dialect,
    knex: pool.knex,
    connectionOf: pool.connectionOf,
    longReader: new ServerLongReader(
      pool,
      () => openPool(url, { ...options, poolSize: LONG_READ_CONNECTIONS }, dialect),
      longReads,
    ),
    statementTimeoutMs: options.statementTimeoutMs,
    explainConnectFailure: explainMysqlFailure,
  };
}

function openPool(url: URL, { poolSize, poolIdleMs, statementTimeoutMs, timezone }: EngineOptions, dialect: Dialect) {
  const settings = { statementTimeoutMs, zone: new SessionZone(timezone), kill: (id: number) => kill(url, id) };
  const connections = new WeakMap<object, MysqlConnection>();
  const connectionOf = (driverConnection: object) => connections.get(driverConnection) as MysqlConnection;

  const afterCreate = (driver: mysql.Connection, done: (error?: unknown) => void) => {
    const connection = new MysqlConnection(driver, settings);
    connections.set(driver, connection);
    connection.configure().then(
      () => {
        dialect.supportsReturning = connection.isMariaDb;
        dialect.rowNumber = connection.hasRownum ? 'ROWNUM()' : undefined;
        done();
      },
      (error: unknown) => {
        connection.discard();
        done(error);
      },
    );
  };
  const knex = createKnex({
    client: 'mysql2',
    connection: {
      ...connectionOptions(url),
      ...EXACT_RESULTS,
      maxPreparedStatements: MAX_PREPARED_STATEMENTS,
      trace: false,
    } as Knex.MySql2ConnectionConfig,
    log: SILENT,
    acquireConnectionTimeout: Math.max(statementTimeoutMs, CONNECT_TIMEOUT_MS + 1000),
    pool: {
      ...lazyPool(poolSize, poolIdleMs),
      afterCreate,
      validate: (driver: object) => connectionOf(driver).isCurrent(),
    },
  });
  return { knex, connectionOf, borrow: borrowFrom(knex, connectionOf) };
}

/** Never rejects: a server that cannot be reached for this has lost the connection anyway. */
function kill(url: URL, threadId: number): Promise<void> {
  return new Promise((resolve) => {
    const connection = mysql.createConnection(connectionOptions(url)).on('error', () => resolve());
    connection.query({ sql: `KILL ${threadId}`, timeout: CONNECT_TIMEOUT_MS }, () => {
      connection.destroy();
      resolve();
    });
  });
}
