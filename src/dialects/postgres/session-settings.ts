import { quotePostgresName, quoteText } from './sql-text.js';

/** How values are spelt as text, which a server, a database or an account could otherwise change. */
export const SPELLINGS = [
  "SET DateStyle = 'ISO, YMD'",
  'SET IntervalStyle = postgres',
  'SET bytea_output = hex',
  'SET extra_float_digits = 3',
];

/** The zone is the tenant's, so that `DEFAULT now()` on a column with no zone gives what the application would. */
export function sessionSettings(timezone: string, statementTimeoutMs: number): string {
  // As a name, an offset would be read with POSIX's opposite sign.
  const offset = /^([+-]\d\d):?(\d\d)?$/.exec(timezone);
  const zone = offset ? `INTERVAL '${offset[1]}:${offset[2] ?? '00'}' HOUR TO MINUTE` : quoteText(timezone);
  return [
    ...SPELLINGS,
    `SET TIME ZONE ${zone}`,
    'SET standard_conforming_strings = on',
    'SET array_nulls = on',
    'SET client_min_messages = error',
    // Compiling a long generated condition can take seconds, and cannot be interrupted.
    'SET jit = off',
    `SET statement_timeout = ${wholeMs(statementTimeoutMs)}`,
  ].join('; ');
}

/** Puts a schema first. The account's own path stays for its triggers, and extensions' schemas for their operators. */
export function searchPathFrom(schema: string | undefined): string {
  const first = schema === undefined ? 'NULL' : quoteText(quotePostgresName(schema));
  const extensions = "SELECT string_agg(DISTINCT extnamespace::regnamespace::text, ', ') FROM pg_extension";
  const own = `NULLIF(NULLIF(current_setting('search_path'), ''), '""')`;
  return `SELECT set_config('search_path', concat_ws(', ', ${first}, ${own}, (${extensions} WHERE extnamespace <> 'pg_catalog'::regnamespace)), false)`;
}

export function wholeMs(milliseconds: number): number {
  return Math.min(Math.ceil(milliseconds), 2 ** 31 - 1);
}
