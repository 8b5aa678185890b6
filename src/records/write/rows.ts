import { allOf, type Condition } from '../../catalog/condition.js';
import type { Resource } from '../../catalog/resource.js';
import type { Stored } from '../../dialects/dialect.js';
import type { Column } from '../../dialects/schema.js';
import type { Transaction } from '../../dialects/session.js';
import type { Assignment } from '../../query/assignments.js';
import { type Selection, selectRows } from '../../query/sql/select.js';
import type { JsonObject } from '../../values/json.js';
import { recordMaker } from '../read/record-maker.js';

export interface FoundRow {
  record: JsonObject;
  /** As stored, so that it finds this row and no other. */
  key: Stored[];
}

export async function findRow(
  transaction: Transaction,
  resource: Resource,
  condition: Condition,
  options: Pick<Selection, 'lock' | 'order'> = {},
) {
  const fields = [...resource.columns.values()];
  const columns = [...fields, ...resource.table.key];
  const [row] = await transaction.all(
    selectRows(transaction.dialect, { resource, columns, condition, limit: 1, ...options }),
  );
  return row && ({ record: recordMaker(fields)(row), key: row.slice(fields.length) } satisfies FoundRow);
}

export function withKeys({ table }: Resource, keys: readonly Stored[][]): Condition {
  return { kind: 'stored', columns: table.key, rows: keys };
}

export function holding({ column, value }: Assignment): Condition {
  return value === null ? { kind: 'null', column } : { kind: 'compare', column, operator: '=', value };
}

/** Finds a row again after a write that may have changed part of its key. */
export function withKeyAfter(
  key: readonly Column[],
  before: readonly Stored[],
  written: readonly Assignment[],
): Condition {
  return allOf(
    key.map((column, index): Condition => {
      const change = written.find((assignment) => assignment.column === column);
      return change ? holding(change) : { kind: 'stored', columns: [column], rows: [[before[index] ?? null]] };
    }),
  );
}

/** So that a counter never gives out a value that a write has taken. */
export async function countPastGiven(transaction: Transaction, written: readonly Assignment[]): Promise<void> {
  for (const { column, value } of written)
    if (column.countPast && typeof value === 'bigint') await transaction.all(column.countPast(value));
}

/** Stands in for the stored record where that cannot be found again. */
export function asSent({ columns }: Resource, assignments: readonly Assignment[]): JsonObject {
  return Object.fromEntries(
    assignments.flatMap(({ column: { name }, input }) => (columns.has(name) ? [[name, input]] : [])),
  );
}
