import { readFileSync } from 'node:fs';
import { SetupError } from '../problems/setup-error.js';
import { didYouMean } from '../problems/wording.js';

const SSL_MODES = ['true', 'false', 'unverified'];

export function requireKnownOptions(options: URLSearchParams, known: readonly string[]): void {
  for (const name of options.keys()) {
    if (known.includes(name)) continue;
    throw new SetupError(`The options of a database URL are ${known.join(', ')}.${didYouMean(name, known)}`);
  }
}

/** Undefined for a connection without TLS. */
export function tlsOptions(options: URLSearchParams): { rejectUnauthorized: boolean; ca?: Buffer } | undefined {
  const authority = options.get('ssl_ca');
  const mode = options.get('ssl') ?? String(authority !== null);
  if (!SSL_MODES.includes(mode)) throw new SetupError(`ssl in a database URL is one of ${SSL_MODES.join(', ')}.`);
  if (mode === 'false') return undefined;
  return { rejectUnauthorized: mode === 'true', ca: authority ? readFileSync(authority) : undefined };
}
