import assert from 'node:assert/strict';
import { type Contestant, callJson, type Server } from './contestant.js';
import type { Workload } from './workloads.js';

/** Makes every call of the workload once on each server. All must give the fields and values that the first gives. */
export async function checkSameAnswers(workload: Workload, servers: (Contestant & Server)[]): Promise<void> {
  const { rowsInAnswer, newKey } = workload;
  const expected: unknown[] = [];
  for (const server of servers) {
    for (const [index, call] of workload.calls(server).entries()) {
      const rows = [server.unwrap(await callJson(server, call))].flat().map(comparable) as Record<string, unknown>[];
      assert.equal(rows.length, rowsInAnswer, `${server.name} gave ${rows.length} rows for ${call.path}.`);
      if (newKey) for (const row of rows) row[newKey] = Number(row[newKey]) > 0;
      expected[index] ??= rows;
      const both = JSON.stringify([rows[0], (expected[index] as unknown[])[0]]);
      assert.deepEqual(rows, expected[index], `${server.name} disagrees on ${call.path}. The first rows: ${both}`);
    }
  }
}

/** Servers spell alike values differently: camel case, numbers as text, sets as text, and moments with milliseconds. */
function comparable(value: unknown): unknown {
  if (value === null) return null;
  if (Array.isArray(value)) return value.join(',');
  if (typeof value === 'object') {
    const snakeCase = (name: string) => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
    return Object.fromEntries(Object.entries(value).map(([name, own]) => [snakeCase(name), comparable(own)]));
  }
  return String(value).replace(/\.000Z$/, 'Z');
}
