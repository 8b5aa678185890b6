import { allOf, type Condition } from '../../catalog/condition.js';
import type { Resource } from '../../catalog/resource.js';
import { hasFault } from '../../dialects/database-error.js';
import type { Dialect, Stored } from '../../dialects/dialect.js';
import type { Column } from '../../dialects/schema.js';
import type { Transaction } from '../../dialects/session.js';
import { plainJson } from '../../dialects/stored-json.js';
import { type Assignment, assign } from '../../query/assignments.js';
import { isOrdered } from '../../query/operators.js';
import { insertRow } from '../../query/sql/modify.js';
import { countRows } from '../../query/sql/select.js';
import type { NewRow } from '../../query/write-plan.js';
import { recordMaker } from '../read/record-maker.js';
import { identityOf, inBatches } from '../read/related-batches.js';
import { outsideRule } from './row-rules.js';
import { asSent, countPastGiven, type FoundRow, findRow, holding, readRows, withKeyAfter, withKeys } from './rows.js';

/** As many rows as may look like a new one whose key the server does not report. */
const MAX_LOOKALIKES = 10_000;

/** `isLost` where a trigger has dropped the row or put it in another table. The record is then what was sent. */
export type NewRecord = FoundRow & { isLost?: boolean };

/** Inserts a row and gives it back as stored, with defaults, generated columns and the work of triggers. */
export async function insertRecord(transaction: Transaction, resource: Resource, row: NewRow): Promise<NewRecord> {
  const insert = transaction.dialect.supportsReturning ? insertReturning : insertAndFind;
  const found = await insert(transaction, resource, row);
  if (!found && resource.rowRule) throw outsideRule(resource);
  return found ?? { record: asSent(resource, row.assignments), key: [], isLost: resource.table.transactional };
}

/** Whether RETURNING shows a new row as it will stay. A trigger could still reach it through a parent's cascade. */
export function returnsAsStored(dialect: Dialect, { table, rowRule }: Resource): boolean {
  const isOutOfReach = dialect.triggersSpareOwnTable && !table.foreignKeys.some((key) => key.onDelete ?? key.onUpdate);
  return Boolean(dialect.supportsReturning && isOutOfReach && table.transactional && !rowRule);
}

/** Needs RETURNING and a key. `requireAllWithinRule` must follow. Undefined where a trigger has dropped or moved it. */
export async function insertForKey(
  transaction: Transaction,
  resource: Resource,
  row: NewRow,
): Promise<Stored[] | undefined> {
  const { table } = resource;
  const [key] = await transaction.all(insertRow(transaction.dialect, table, row.assignments, table.key));
  if (!key && resource.rowRule) throw outsideRule(resource);
  await countPastGiven(transaction, row.assignments);
  return key ?? (await findByValues(transaction, resource, row.assignments))?.key;
}

export async function requireAllWithinRule(
  transaction: Transaction,
  resource: Resource,
  keys: Stored[][],
): Promise<void> {
  for (const batch of resource.rowRule ? inBatches(keys) : []) {
    const [[count] = []] = await transaction.all(countRows(transaction.dialect, resource, withKeys(resource, batch)));
    if (Number(count) !== batch.length) throw outsideRule(resource);
  }
}

async function insertReturning(transaction: Transaction, resource: Resource, { assignments }: NewRow) {
  const { table } = resource;
  const fields = [...resource.columns.values()];
  const isFinal = table.key.length === 0 || returnsAsStored(transaction.dialect, resource);
  const returned = await insertFor(transaction, resource, assignments, isFinal ? [...fields, ...table.key] : table.key);
  await countPastGiven(transaction, assignments);
  // An older row could pass for it, and so for one within the rule.
  if (!returned) return resource.rowRule ? undefined : findByValues(transaction, resource, assignments);
  // For a view, SQLite returns what was sent and not what its trigger stored.
  const stored =
    table.kind === 'view' && !table.mayRefuseReturning
      ? await findByValues(transaction, resource, assignments)
      : undefined;
  if (isFinal) return stored ?? { record: recordMaker(fields)(returned), key: returned.slice(fields.length) };
  // RETURNING does not show what AFTER triggers did.
  return findRow(transaction, resource, withKeys(resource, [returned]));
}

async function insertFor(transaction: Transaction, { table }: Resource, row: Assignment[], returning: Column[]) {
  const { dialect } = transaction;
  const insert = async () => (await transaction.all(insertRow(dialect, table, row, returning)))[0];
  if (!table.mayRefuseReturning) return insert();
  return transaction.transaction(insert).catch(async (error: unknown) => {
    if (!hasFault(error, 'denied', 'unknown')) throw error;
    await transaction.run(insertRow(dialect, table, row));
    return undefined;
  });
}

/** MySQL 8 reports only an auto-increment value, so any other part of the key has to be worked out. */
async function insertAndFind(transaction: Transaction, resource: Resource, row: NewRow) {
  const { table } = resource;
  const unsent = (sent: Assignment[]) => table.key.filter((column) => !column.autoIncrement && !isAmong(sent, column));
  const assignments = [...row.assignments];
  for (const column of unsent(assignments)) assignments.push(...(await defaultOf(transaction, resource, column)));
  const insert = () => transaction.run(insertRow(transaction.dialect, table, assignments));

  if (unsent(assignments).length > 0) return findByDifference(transaction, resource, assignments, insert);
  const { insertId } = await insert();
  const key = table.key.map(() => insertId);
  const found = key.length > 0 && (await findRow(transaction, resource, withKeyAfter(table.key, key, assignments)));
  if (found || resource.rowRule) return found || undefined;
  // It has no key, or a trigger gave it another.
  const rest = assignments.filter(({ column }) => !table.key.includes(column));
  return findByValues(transaction, resource, rest);
}

/** Empty where it cannot be known before the insert. */
async function defaultOf(transaction: Transaction, resource: Resource, column: Column): Promise<Assignment[]> {
  const [[computed] = []] = column.readDefault ? await transaction.all(column.readDefault) : [];
  const input = computed ? plainJson(computed) : column.constantDefault;
  if (input === undefined || column.type.kind === 'timestamp') return [];
  return [assign(resource, column, input, { timezone: 'UTC' })].filter(({ fault }) => fault === undefined);
}

/** For a key that a trigger makes: the row is the one with these values that was not there before. */
async function findByDifference(
  transaction: Transaction,
  resource: Resource,
  sent: Assignment[],
  insert: () => Promise<unknown>,
) {
  const selection = { resource, columns: resource.table.key, condition: holdingAll(sent), limit: MAX_LOOKALIKES };
  const before = new Set((await readRows(transaction, selection)).map(identityOf));
  await insert();
  const added = (await readRows(transaction, selection)).filter((key) => !before.has(identityOf(key)));
  return added.length === 1 && before.size < MAX_LOOKALIKES
    ? findRow(transaction, resource, withKeys(resource, added))
    : undefined;
}

/** Rows that agree in all that was sent or is constant differ only in what was computed, and the latest sorts last. */
function findByValues(transaction: Transaction, resource: Resource, sent: readonly Assignment[]) {
  const omitted = [...resource.columns.values()].filter((column) => !isAmong(sent, column));
  const computed = omitted.filter(
    (own) =>
      resource.table.kind === 'view' ||
      resource.table.key.includes(own) ||
      own.generated ||
      own.autoIncrement ||
      (own.hasDefault && own.constantDefault === undefined),
  );
  const defaults = omitted
    .filter((column) => !computed.includes(column))
    .map((column) => assign(resource, column, column.constantDefault ?? null, { timezone: 'UTC' }));
  const order = computed.filter(isOrdered).map((column) => ({ column, descending: true }));
  return findRow(transaction, resource, holdingAll([...sent, ...defaults]), { order });
}

function holdingAll(assignments: readonly Assignment[]): Condition {
  return allOf(assignments.filter(({ column, fault }) => isOrdered(column) && fault === undefined).map(holding));
}

function isAmong(assignments: readonly Assignment[], column: Column): boolean {
  return assignments.some((given) => given.column === column);
}
