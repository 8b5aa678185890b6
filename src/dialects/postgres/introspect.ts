import { groupBy } from '../../values/group-by.js';
import type { Connection } from '../dialect.js';
import { type Column, chooseKey, effectsOf, type ForeignKey, type Schema, type Table } from '../schema.js';
import { TRIGGER_PREFIX } from '../triggers.js';
import { foreignKeyId } from './errors.js';
import type { Namespaces } from './namespaces.js';
import { readColumn } from './read-column.js';
import {
  COLUMNS,
  type ColumnEntry,
  FOREIGN_KEYS,
  type ForeignKeyEntry,
  type IndexEntry,
  readObjects,
  TABLES,
  type TableEntry,
  UNIQUE_INDEXES,
} from './schema-queries.js';
import { quotePostgresName } from './sql-text.js';
import { readTypes, type Types } from './types.js';

export interface PostgresTable extends Table {
  isPartitioned?: boolean;
}

const RULES: Record<string, string> = { c: 'CASCADE', n: 'SET NULL', d: 'SET DEFAULT' };
const READ_ONLY: Partial<Record<TableEntry['kind'], string>> = {
  v: 'it is a view',
  m: 'it is a materialised view',
  f: 'it is a foreign table',
};

export async function introspectPostgres(connection: Pick<Connection, 'all'>, namespaces: Namespaces): Promise<Schema> {
  const read = <Entry>(query: string) => readObjects<Entry>(connection, query, namespaces.asParameter);
  const entries = await read<TableEntry>(TABLES);
  const allColumns = await read<ColumnEntry>(COLUMNS);
  const columns = groupBy(allColumns, ({ table }) => table);
  const indexes = groupBy(await read<IndexEntry>(UNIQUE_INDEXES), ({ table }) => table);
  const foreignKeys = foreignKeysByTable(await read<ForeignKeyEntry>(FOREIGN_KEYS), entries, namespaces);
  const types = await readTypes(
    connection,
    allColumns.map(({ type }) => type),
  );

  const schema: Schema = { tables: [], unusable: [] };
  const ownNames = new Set(entries.filter((entry) => entry.schema === namespaces.own).map(({ name }) => name));
  for (const entry of entries) {
    const name = namespaces.nameOf(entry.schema, entry.name);
    const own = columns.get(entry.id) ?? [];
    const reason =
      (name !== entry.name && ownNames.has(name) && `a table in ${namespaces.own} has the same name`) ||
      (name !== entry.name && entry.name.startsWith(TRIGGER_PREFIX) && "it is Rowgate's own") ||
      whyUnusable(entry, own);
    if (reason) schema.unusable.push({ name, reason });
    else {
      const table = readTable(entry, own, indexes.get(entry.id) ?? [], types);
      schema.tables.push({ ...table, name, foreignKeys: foreignKeys.get(entry.id) ?? [] });
    }
  }
  return schema;
}

function whyUnusable(table: TableEntry, columns: readonly ColumnEntry[]): string | undefined {
  // Served by itself, it would be a way round what is hidden or ruled out in its table.
  if (table.is_partition) return 'it is a partition, whose rows are served through its table';
  if (table.is_of_extension) return 'it belongs to an extension';
  if (!table.is_populated) return 'it is a materialised view that has not been refreshed';
  if (columns.length === 0) return 'it has no columns';
  return columns.some(({ may_select }) => may_select) ? undefined : 'the account lacks the SELECT privilege';
}

function readTable(entry: TableEntry, all: ColumnEntry[], indexes: IndexEntry[], types: Types) {
  const isView = entry.kind === 'v' || entry.kind === 'm';
  const readable = all.filter(({ may_select }) => may_select);
  const byNumber = new Map(
    readable.map((column) => [column.number, readColumn(isView ? { ...column, not_null: undefined } : column, types)]),
  );
  const uniqueIndexes = indexes.flatMap(({ name, columns: numbers }) => {
    const columns = numbers.map((number) => byNumber.get(number));
    return columns.every((column): column is Column => column !== undefined) ? [{ name, columns }] : [];
  });
  const primary = indexes.find(({ is_primary }) => is_primary)?.name;
  const restriction = READ_ONLY[entry.kind];
  return {
    sql: `${quotePostgresName(entry.schema)}.${quotePostgresName(entry.name)}`,
    kind: isView ? 'view' : 'table',
    isDerived: isView,
    isPartitioned: entry.kind === 'p',
    columns: [...byNumber.values()],
    key: chooseKey(uniqueIndexes.find(({ name }) => name === primary)?.columns, uniqueIndexes),
    uniqueIndexes,
    ...(restriction ? { writes: [], restriction } : allowedWrites(entry, readable)),
    transactional: true,
    cannotLock: restriction !== undefined || !all.some(({ may_update }) => may_update),
  } satisfies Omit<PostgresTable, 'name' | 'foreignKeys'>;
}

function allowedWrites({ may_delete }: TableEntry, columns: readonly ColumnEntry[]) {
  const checks = [
    ['create', 'INSERT', columns.some(({ may_insert }) => may_insert)],
    ['update', 'UPDATE', columns.some(({ may_update }) => may_update)],
    ['delete', 'DELETE', may_delete],
  ] as const;
  const lacking = checks.filter(([, , held]) => !held).map(([, privilege]) => privilege);
  return {
    writes: checks.filter(([, , held]) => held).map(([action]) => action),
    restriction: lacking.length > 0 ? `the account lacks ${lacking.join(', ')}` : undefined,
  };
}

function foreignKeysByTable(entries: ForeignKeyEntry[], tables: TableEntry[], namespaces: Namespaces) {
  const tableOf = new Map(tables.map((table) => [table.id, table]));
  const copies = groupBy(entries, ({ copy_of }) => copy_of);
  const idsOf = ({ id, table, name }: ForeignKeyEntry): string[] => [
    foreignKeyId(tableOf.get(table)?.schema, tableOf.get(table)?.name, name),
    ...(copies.get(id) ?? []).flatMap(idsOf),
  ];
  const read = (entry: ForeignKeyEntry): ForeignKey => ({
    columns: entry.columns,
    table: namespaces.nameOf(entry.target_schema, entry.target),
    references: entry.references,
    reportedAs: idsOf(entry),
    ...effectsOf(RULES[entry.on_update] ?? '', RULES[entry.on_delete] ?? ''),
  });
  return new Map([...groupBy(copies.get(0) ?? [], ({ table }) => table)].map(([id, own]) => [id, own.map(read)]));
}
