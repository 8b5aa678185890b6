import type { ClientConfig } from 'pg';
import { SetupError } from '../../problems/setup-error.js';
import { splitCsvRecord } from '../../values/csv-record.js';
import { CONNECT_TIMEOUT_MS } from '../pool-settings.js';
import { requireKnownOptions, tlsOptions } from '../url-options.js';

const URL_OPTIONS = ['schema', 'socket', 'ssl', 'ssl_ca', 'sslmode', 'application_name'];
/** Hosts hand out URLs in libpq's spelling. Its modes that fall back to plain text are left out. */
const SSL_MODES = new Map([
  ['disable', 'false'],
  ['require', 'unverified'],
  ['verify-ca', 'true'],
  ['verify-full', 'true'],
]);

export function connectionOptions(url: URL): ClientConfig & { host: string; port: number } {
  requireKnownOptions(url.searchParams, URL_OPTIONS);
  const host = url.searchParams.get('socket') ?? (url.hostname.replace(/^\[|\]$/g, '') || 'localhost');
  const tls = tlsOptions(withSslMode(url.searchParams));
  return {
    host,
    port: Number(url.port || 5432),
    user: decodeURIComponent(url.username),
    // For an empty string the driver would look in PGPASSWORD and ~/.pgpass, and send that to any tenant's server.
    password: () => decodeURIComponent(url.password),
    database: decodeURIComponent(url.pathname.slice(1)),
    ssl: tls ? { ...tls, host } : false,
    application_name: url.searchParams.get('application_name') || 'rowgate',
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
  };
}

/** Empty where the URL leaves it to the account's search path. */
export function chosenSchemas(url: URL): string[] {
  const lists = url.searchParams.getAll('schema').map((list) => splitCsvRecord(list) ?? ['']);
  if (lists.some((list) => list.length === 0 || list.includes('')))
    throw new SetupError('schema in a database URL is a list of names, such as public,sales.');
  return [...new Set(lists.flat())];
}

function withSslMode(given: URLSearchParams): URLSearchParams {
  const mode = given.get('sslmode');
  if (mode === null) return given;
  const ssl = SSL_MODES.get(mode === 'require' && given.has('ssl_ca') ? 'verify-ca' : mode);
  if (!ssl) throw new SetupError(`sslmode in a database URL is one of ${[...SSL_MODES.keys()].join(', ')}.`);
  if (given.has('ssl')) throw new SetupError('A database URL takes ssl or sslmode, not both.');
  return new URLSearchParams([...given, ['ssl', ssl]]);
}
