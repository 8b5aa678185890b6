import { allOf } from '../../catalog/condition.js';
import type { Resource } from '../../catalog/resource.js';
import type { Dialect, Stored } from '../../dialects/dialect.js';
import type { Transaction } from '../../dialects/session.js';
import { problemFromFaults } from '../../problems/field-faults.js';
import { Problem } from '../../problems/problem.js';
import { type Assignment, assign } from '../../query/assignments.js';
import { isOrdered } from '../../query/operators.js';
import { insertRow } from '../../query/sql/modify.js';
import { countRows } from '../../query/sql/select.js';
import { labelled, type NewRow } from '../../query/write-plan.js';
import { recordMaker } from '../read/record-maker.js';
import { inBatches } from '../read/related-batches.js';
import { outsideRule } from './row-rules.js';
import { asSent, countPastGiven, type FoundRow, findRow, holding, withKeyAfter, withKeys } from './rows.js';

/** Inserts a row and gives it back as stored, with defaults, generated columns and the work of triggers. */
export async function insertRecord(transaction: Transaction, resource: Resource, row: NewRow): Promise<FoundRow> {
  const insert = transaction.dialect.supportsReturning ? insertReturning : insertAndFind;
  const found = await insert(transaction, resource, row);
  if (!found && resource.rowRule) throw outsideRule(resource);
  if (!found && !resource.table.transactional) return { record: asSent(resource, row.assignments), key: [] };
  if (!found) throw notKept();
  return found;
}

/** Whether RETURNING shows a new row as it will stay. A trigger could still reach it through a parent's cascade. */
export function returnsAsStored(dialect: Dialect, { table, rowRule }: Resource): boolean {
  const isOutOfReach = dialect.triggersSpareOwnTable && !table.foreignKeys.some((key) => key.onDelete ?? key.onUpdate);
  return Boolean(dialect.supportsReturning && isOutOfReach && table.transactional && !rowRule);
}

/** Needs RETURNING and a key. `requireAllKept` must follow, to see what triggers and the row rule made of the row. */
export async function insertForKey(transaction: Transaction, { table }: Resource, row: NewRow): Promise<Stored[]> {
  const [key] = await transaction.all(insertRow(transaction.dialect, table, row.assignments, table.key));
  if (!key) throw notKept();
  await countPastGiven(transaction, row.assignments);
  return key;
}

export async function requireAllKept(transaction: Transaction, resource: Resource, keys: Stored[][]): Promise<void> {
  for (const batch of inBatches(keys)) {
    const [[count] = []] = await transaction.all(countRows(transaction.dialect, resource, withKeys(resource, batch)));
    if (Number(count) !== batch.length) throw resource.rowRule ? outsideRule(resource) : notKept();
  }
}

function notKept(): Problem {
  return new Problem('creation-failed', 'A rule in the database dropped or moved the record, so it was not kept.');
}

async function insertReturning(transaction: Transaction, resource: Resource, { assignments }: NewRow) {
  const { table } = resource;
  const fields = [...resource.columns.values()];
  const isFinal = table.key.length === 0 || returnsAsStored(transaction.dialect, resource);
  const returning = isFinal ? [...fields, ...table.key] : table.key;
  const [returned] = await transaction.all(insertRow(transaction.dialect, table, assignments, returning));
  if (!returned) return undefined;
  await countPastGiven(transaction, assignments);
  if (isFinal) return { record: recordMaker(fields)(returned), key: returned.slice(fields.length) };
  // RETURNING does not show what AFTER triggers did.
  return findRow(transaction, resource, withKeys(resource, [returned]));
}

/** MySQL 8 reports only an auto-increment value, so the rest of the key must be in the record. */
async function insertAndFind(transaction: Transaction, resource: Resource, row: NewRow) {
  const { table } = resource;
  const { assignments } = row;
  const unknowable = table.key.filter(
    (column) => !column.autoIncrement && !assignments.some((given) => given.column === column),
  );
  const faults = unknowable.flatMap(({ name }) =>
    resource.inputs.has(name)
      ? [{ field: name, message: 'is required, because this server cannot report a key that it makes' }]
      : [],
  );
  if (faults.length > 0) throw problemFromFaults('creation-failed', labelled(row, faults));

  const { insertId } = await transaction.run(insertRow(transaction.dialect, table, assignments));
  if (table.key.length === 0 || unknowable.length > 0) return findByValues(transaction, resource, assignments);
  const key = table.key.map(() => insertId);
  return findRow(transaction, resource, withKeyAfter(table.key, key, assignments));
}

/** Rows that agree in all that was sent or is constant differ only in what was computed, and the latest sorts last. */
async function findByValues(transaction: Transaction, resource: Resource, sent: readonly Assignment[]) {
  const omitted = [...resource.columns.values()].filter((column) => !sent.some((given) => given.column === column));
  const computed = omitted.filter(
    (own) => own.generated || own.autoIncrement || (own.hasDefault && own.constantDefault === undefined),
  );
  const defaults = omitted
    .filter((column) => !computed.includes(column))
    .map((column) => assign(resource, column, column.constantDefault ?? null, { timezone: 'UTC' }));
  const known = [...sent, ...defaults].filter(({ column, fault }) => isOrdered(column) && fault === undefined);
  const order = computed.filter(isOrdered).map((column) => ({ column, descending: true }));
  return (
    (await findRow(transaction, resource, allOf(known.map(holding)), { order })) ?? {
      record: asSent(resource, [...sent, ...defaults]),
      key: [],
    }
  );
}
