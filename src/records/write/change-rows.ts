import type { Condition } from '../../catalog/condition.js';
import type { Stored } from '../../dialects/dialect.js';
import type { Transaction } from '../../dialects/session.js';
import { Problem } from '../../problems/problem.js';
import { deleteRows, updateRows } from '../../query/sql/modify.js';
import { inBatches } from '../read/related-batches.js';
import { type Attempt, anyRow, explainRefusal } from './explain-refusal.js';
import { requireStillWithinRule } from './row-rules.js';
import { countPastGiven, withKeys } from './rows.js';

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
  const { changes } = await explaining(transaction, { ...change, rows }, transaction.run(statement));

  // The last defence against a key that is not as unique as the catalog believes.
  if (changes > expected) throw new Error(`A write to ${expected} rows reached ${changes}, and was undone.`);
  // A row that a cascade deleted first is not counted, but is gone.
  if (changes < expected && (action === 'update' || (await anyRow(transaction, resource, rows)))) {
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
