import type { Connection } from '../dialect.js';
import { arrayLiteral } from './array-codec.js';
import { quotePostgresName } from './sql-text.js';

const USABLE = "SELECT nspname FROM pg_namespace WHERE nspname = ANY (?) AND has_schema_privilege(oid, 'USAGE')";

/** The schemas that are served. The first holds Rowgate's own tables, and its tables go by their bare names. */
export class Namespaces {
  constructor(private names: readonly string[]) {}

  /** Known once a connection has been made. */
  get own(): string {
    return this.names[0] ?? 'public';
  }

  get asParameter(): string {
    return arrayLiteral(this.names);
  }

  /** Where none was chosen, it is the first on the account's search path. */
  async settle(connection: Pick<Connection, 'all'>): Promise<void> {
    if (this.names.length === 0) {
      const [[current] = []] = await connection.all({ text: 'SELECT current_schema()' });
      if (!current) throw new Error("the account's search path has no schema that it may use; add ?schema=name");
      this.names = [String(current)];
    }
    const usable = (await connection.all({ text: USABLE, parameters: [this.asParameter] })).flat();
    const missing = this.names.find((name) => !usable.includes(name));
    if (missing !== undefined) throw new Error(`there is no schema "${missing}" that the account may use`);
  }

  nameOf(schema: string, table: string): string {
    return schema === this.own ? table : `${schema}.${table}`;
  }

  /** For a name that needs no quoting. */
  inOwn(name: string): string {
    return `${quotePostgresName(this.own)}.${name}`;
  }
}
