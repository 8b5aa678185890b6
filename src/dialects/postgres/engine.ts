import createKnex, { type Knex } from 'knex';
import type pg from 'pg';
import type { ServerAddress } from '../address.js';
import { borrowFrom } from '../borrow.js';
import type { Engine, EngineOptions } from '../dialect.js';
import { CONNECT_TIMEOUT_MS, lazyPool, SILENT } from '../pool-settings.js';
import { LONG_READ_CONNECTIONS, ServerLongReader } from '../server-long-reader.js';
import { PostgresConnection, type Shared } from './connection.js';
import { chosenSchemas, connectionOptions } from './connection-options.js';
import { postgresDialect } from './dialect.js';
import { explainPostgresFailure } from './errors.js';
import { postgresLongReads } from './long-reads.js';
import { Namespaces } from './namespaces.js';

export function postgresEngine({ url }: ServerAddress, options: EngineOptions): Engine {
  const { statementTimeoutMs, timezone, poolSize, poolIdleMs } = options;
  const shared = { statementTimeoutMs, timezone, namespaces: new Namespaces(chosenSchemas(url)), schemaVersion: 0 };
  const pool = openPool(url, shared, lazyPool(poolSize, poolIdleMs));
  const openOwn = () => openPool(url, shared, lazyPool(LONG_READ_CONNECTIONS, poolIdleMs));
  return {
    dialect: postgresDialect(shared.namespaces),
    knex: pool.knex,
    connectionOf: pool.connectionOf,
    longReader: new ServerLongReader(pool, openOwn, postgresLongReads),
    statementTimeoutMs,
    explainConnectFailure: explainPostgresFailure,
  };
}

function openPool(url: URL, shared: Shared, pool: Knex.PoolConfig) {
  const connections = new WeakMap<object, PostgresConnection>();
  const connectionOf = (client: object) => connections.get(client) as PostgresConnection;
  const afterCreate = (client: pg.Client, done: (error?: unknown) => void) => {
    const connection = new PostgresConnection(client, shared);
    connections.set(client, connection);
    connection.configure().then(
      () => done(),
      (error: unknown) => {
        connection.discard();
        done(error);
      },
    );
  };
  const knex = createKnex({
    client: 'pg',
    // Otherwise knex asks for it, with no time limit. Only its query builder would use it.
    version: '13',
    connection: connectionOptions(url) as Knex.PgConnectionConfig,
    log: SILENT,
    acquireConnectionTimeout: Math.max(shared.statementTimeoutMs, CONNECT_TIMEOUT_MS + 1000),
    pool: { ...pool, afterCreate },
  });
  return { knex, connectionOf, borrow: borrowFrom(knex, connectionOf) };
}
