import type { Condition } from '../../catalog/condition.js';
import { DatabaseError } from '../../dialects/database-error.js';
import type { Stored } from '../../dialects/dialect.js';
import type { Transaction } from '../../dialects/session.js';
import { Problem } from '../../problems/problem.js';
import { deleteRows, updateRows } from '../../query/sql/modify.js';
import { identityOf, inBatches } from '../read/related-batches.js';
import { type Attempt, anyRow, explainRefusal } from './explain-refusal.js';
import { requireStillWithinRule } from './row-rules.js';
import { countPastGiven, readRows, withKeys } from './rows.js';

/** An update or a deletion of rows that are locked. */
export interface Change extends Attempt {
  action: 'update' | 'delete';
}

export async function changeByKeys(transaction: Transaction, change: Change, keys: Stored[][]): Promise<void> {
  const { action, resource, assignments } = change;
  for (const batch of inBatches(keys)) {
    await changeRows(transaction, change, withKeys(resource, batch), batch.length);
    if (action === 'update' && resource.rowRule)
      await requireStillWithinRule(transaction, resource, batch, assignments);
  }
}

/** `expected` is the number of the rows. */
export async function changeRows(
  transaction: Transaction,
  change: Change,
  rows: Condition,
  expected: number,
): Promise<void> {
  const { action, resource, assignments } = change;
  if (action === 'update' && assignments.length === 0) return;
  const { dialect } = transaction;
  const statement =
    action === 'update' ? updateRows(dialect, resource, assignments, rows) : deleteRows(dialect, resource, rows);
  const stored = () =>
    readRows(transaction, { resource, columns: resource.table.columns, condition: rows, limit: expected });
  const before = resource.table.hasRowSecurity ? await stored() : [];
  const { changes } = await explaining(transaction, { ...change, rows }, transaction.run(statement));

  // The last defence against a key that is not as unique as the catalog believes.
  if (changes > expected && resource.table.kind === 'table')
    throw new Error(`A write to ${expected} rows reached ${changes}, and was undone.`);
  if (changes < expected) {
    // A policy leaves the row that it passes over as it was. A trigger that takes the write's place does not.
    const untouched = new Set(before.map(identityOf));
    if (untouched.size > 0 && (await stored()).some((row) => untouched.has(identityOf(row))))
      throw new DatabaseError('denied', {
        detail: `The database's row security does not let Rowgate's account ${action} this record.`,
      });
    // What such a trigger does cannot be checked against a rule. A row that a cascade deleted first is gone.
    if (resource.rowRule && (action === 'update' || (await anyRow(transaction, resource, rows))))
      throw new Problem(change.code, 'A rule in the database passed over the write, so none of it was kept.');
  }
  await countPastGiven(transaction, assignments);
}

export function explaining<Result>(
  transaction: Transaction,
  attempt: Attempt,
  write: Promise<Result>,
): Promise<Result> {
  return write.catch(async (error: unknown) => Promise.reject(await explainRefusal(transaction, error, attempt)));
}
