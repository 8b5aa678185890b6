import createKnex, { type Knex } from 'knex';
import pg from 'pg';
import type { ServerAddress } from '../address.js';
import { CONNECT_TIMEOUT_MS, lazyPool, OWN_LOCK_WAIT_SECONDS, SILENT } from '../pool-settings.js';
import { chosenSchemas, connectionOptions } from './connection-options.js';
import { explainPostgresFailure } from './errors.js';
import { quotePostgresName } from './sql-text.js';
import { OID } from './wire-values.js';

const POOL_SIZE = 8;
const STATEMENT_TIMEOUT_MS = 30_000;

export function ownPostgresDatabase({ url }: ServerAddress) {
  // Rowgate's own bigints are ids, counts and milliseconds, which a double holds.
  const types = new pg.TypeOverrides();
  types.setTypeParser(OID.int8, Number);
  const settings = [
    `SET lock_timeout = '${OWN_LOCK_WAIT_SECONDS}s'`,
    "SET default_transaction_isolation = 'read committed'",
    'SET jit = off',
    ...chosenSchemas(url)
      .slice(0, 1)
      .map((schema) => `SET search_path = ${quotePostgresName(schema)}`),
  ].join('; ');
  const knex = createKnex({
    client: 'pg',
    connection: { ...connectionOptions(url), types } as Knex.PgConnectionConfig,
    log: SILENT,
    acquireConnectionTimeout: CONNECT_TIMEOUT_MS + 1000,
    pool: {
      ...lazyPool(POOL_SIZE),
      afterCreate: (client: pg.Client, done: (error: unknown) => void) => client.query(settings, done),
    },
  });
  // For a server that has stopped answering. Schema changes have no such method, and may take as long as they need.
  knex.on('start', (builder: { timeout?(ms: number): unknown }) => builder.timeout?.(STATEMENT_TIMEOUT_MS));
  return { knex, explainConnectFailure: explainPostgresFailure };
}
