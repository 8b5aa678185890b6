import type { ConnectionOptions } from 'mysql2';
import { CONNECT_TIMEOUT_MS } from '../pool-settings.js';
import { requireKnownOptions, tlsOptions } from '../url-options.js';

const URL_OPTIONS = ['socket', 'ssl', 'ssl_ca'];

export function connectionOptions(url: URL): ConnectionOptions {
  requireKnownOptions(url.searchParams, URL_OPTIONS);
  const tls = tlsOptions(url.searchParams);
  return {
    host: url.hostname.replace(/^\[|\]$/g, '') || 'localhost',
    port: Number(url.port || 3306),
    socketPath: url.searchParams.get('socket') ?? undefined,
    user: decodeURIComponent(url.username),
    password: decodeURIComponent(url.password),
    database: decodeURIComponent(url.pathname.slice(1)),
    ssl: tls && { ...tls, verifyIdentity: tls.rejectUnauthorized },
    charset: 'utf8mb4',
    connectTimeout: CONNECT_TIMEOUT_MS,
    flags: ['-LOCAL_FILES'],
  };
}
