import createKnex from 'knex';
import type { SqliteAddress } from '../address.js';
import { borrowFrom } from '../borrow.js';
import type { Engine, EngineOptions } from '../dialect.js';
import { lazyPool, SILENT } from '../pool-settings.js';
import { SqliteConnection } from './connection.js';
import { sqliteDialect } from './dialect.js';
import { explainSqliteFailure } from './explain-failure.js';

export function sqliteEngine({ file }: SqliteAddress, options: EngineOptions): Engine {
  return pooledSqlite(file, options, () => new SqliteConnection(file, options));
}

export function pooledSqlite(file: string, options: EngineOptions, connect: () => SqliteConnection): Engine {
  const connections = new WeakMap<object, SqliteConnection>();
  const connectionOf = (driverConnection: object) => connections.get(driverConnection) as SqliteConnection;

  const knex = createKnex({
    client: 'better-sqlite3',
    connection: { filename: file },
    useNullAsDefault: true,
    log: SILENT,
    acquireConnectionTimeout: options.statementTimeoutMs,
    pool: {
      ...lazyPool(options.poolSize, options.poolIdleMs),
      validate: (driver: object) => connectionOf(driver).isCurrent(),
    },
  });
  // knex's own way of connecting would create a missing file.
  knex.client.acquireRawConnection = async () => {
    const connection = connect();
    connections.set(connection.driver, connection);
    return connection.driver;
  };
  const borrow = borrowFrom(knex, connectionOf);
  return {
    dialect: sqliteDialect,
    knex,
    connectionOf,
    longReader: {
      async *rows(statement) {
        yield await borrow((connection) => connection.all(statement));
      },
      describe: (statement) => borrow((connection) => connection.describe(statement)),
      close: async () => {},
    },
    explainConnectFailure: (error) => explainSqliteFailure(file, error),
  };
}
