import { parseExact, stringifyExact } from './exact-json.js';

/** With `exactly`, these keep the client's JSON.parse and JSON.stringify from rounding a long number. */
export const AS_TEXT = { parseAs: 'text' } as const;
export const EXACT_BODY = { ...AS_TEXT, bodySerializer: (body: unknown) => stringifyExact(body) };

export async function exactly<Reply extends { data: unknown }>(call: Promise<Reply>): Promise<Reply> {
  const reply = await call;
  return { ...reply, ...(parseExact(String(reply.data)) as object) };
}
