import type { Condition } from '../../catalog/condition.js';
import type { Resource } from '../../catalog/resource.js';
import type { Dialect, Statement } from '../../dialects/dialect.js';
import type { Column, Table } from '../../dialects/schema.js';
import type { Assignment } from '../assignments.js';
import { selectable } from './select.js';
import { StatementBuilder } from './statement-builder.js';

export function insertRow(
  dialect: Dialect,
  table: Table,
  row: readonly Assignment[],
  returning: readonly Column[] = [],
): Statement {
  const sql = new StatementBuilder(dialect);
  const names = row.map(({ column }) => column.sql).join(', ');
  const values =
    row.length > 0
      ? `(${names}) VALUES (${row.map((field) => placeholderFor(sql, field)).join(', ')})`
      : dialect.defaultValues;
  const returned = returning.map((column) => selectable(column, table.sql)).join(', ');
  const text = `${verb('INSERT', table)} INTO ${table.sql} ${values}${returned && ` RETURNING ${returned}`}`;
  return assigning(row, sql.finish(text));
}

export function updateRows(
  dialect: Dialect,
  resource: Resource,
  changes: readonly Assignment[],
  condition: Condition,
): Statement {
  const sql = new StatementBuilder(dialect);
  const { table } = resource;
  const settings = changes.map((field) => `${field.column.sql} = ${placeholderFor(sql, field)}`).join(', ');
  const text = `${verb('UPDATE', table)} ${table.sql} SET ${settings} WHERE ${sql.within(resource, condition, table.sql)}`;
  return assigning(changes, sql.finish(text));
}

export function deleteRows(dialect: Dialect, resource: Resource, condition: Condition): Statement {
  const sql = new StatementBuilder(dialect);
  const from = resource.table.sql;
  return sql.finish(`DELETE FROM ${from} WHERE ${sql.within(resource, condition, from)}`);
}

function assigning(fields: readonly Assignment[], { text, parameters }: Statement): Statement {
  return { text, parameters, assigned: fields.map(({ column }) => column.name) };
}

function verb(word: string, { refuseConflicts }: Table): string {
  return refuseConflicts ? `${word} ${refuseConflicts}` : word;
}

function placeholderFor(sql: StatementBuilder, { column: { codec }, value }: Assignment): string {
  if (value === null) return sql.bind(null);
  const placeholder = sql.bind(codec.toParameter(value));
  return codec.store?.(placeholder) ?? placeholder;
}
