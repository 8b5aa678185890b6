import Sqlite from 'better-sqlite3';

/** A SQLite file as statements, and its tables that have no rows. Triggers come last, so that loading fires none. */
export function dump(file: string): { sql: string; emptyTables: string[] } {
  const database = new Sqlite(file, { readonly: true });
  const texts = (query: string) => database.prepare<[], string>(query).pluck().all();
  const tables = texts(
    "SELECT name FROM sqlite_master WHERE type = 'table' AND name <> 'sqlite_stat1' ORDER BY name = 'sqlite_sequence'",
  );
  const rows = tables.map((table) => {
    const columns = texts(`SELECT name FROM pragma_table_info('${table}')`).map((name) => `quote("${name}")`);
    const inserts = texts(`SELECT ${columns.join(" || ',' || ")} FROM "${table}"`).map(
      (row) => `INSERT INTO "${table}" VALUES (${row})`,
    );
    return table === 'sqlite_sequence' ? ['DELETE FROM sqlite_sequence', ...inserts] : inserts;
  });
  const definitions = (test: string) =>
    texts(`SELECT sql FROM sqlite_master WHERE ${test} AND sql NOT NULL AND name NOT LIKE 'sqlite%'`);
  const statements = [
    'PRAGMA foreign_keys = OFF',
    'BEGIN',
    ...definitions("type = 'table'"),
    ...rows.flat(),
    ...definitions("type <> 'table'"),
    'COMMIT',
  ];
  database.close();
  return { sql: `${statements.join(';\n')};`, emptyTables: tables.filter((_, index) => rows[index]?.length === 0) };
}
