import type { Column, Schema, Table } from '../dialects/schema.js';
import type { HidingReason } from './catalog.js';
import { type Exposure, NamePatterns } from './exposure.js';
import { looksSecret } from './looks-secret.js';
import type { Profile } from './profile.js';
import { nameResources } from './resource-names.js';

const OWN_TABLE = /^rowgate_/i;

type Setting = ConstructorParameters<typeof NamePatterns>[1];

/** Decides, from the settings and the active modules, what each table is called and what of it is served. */
export class Visibility {
  readonly #prefix: string;
  readonly #names: Map<string, string>;
  readonly #own: Record<Setting, NamePatterns>;
  readonly #modules: Record<'exclude_tables' | 'hide_columns' | 'write_only_columns', NamePatterns>;

  constructor(schema: Schema, exposure: Exposure, profiles: readonly Profile[]) {
    this.#prefix = exposure.prefix ?? profiles.find((profile) => profile.prefix !== undefined)?.prefix ?? '';
    const tables = [...schema.tables, ...schema.unusable].map((table) => table.name);
    this.#names = nameResources(
      tables,
      this.#prefix,
      new Map(profiles.flatMap(({ names = {} }) => Object.entries(names))),
    );

    const own = (setting: Setting) => new NamePatterns(exposure, setting);
    const modules = (setting: keyof Profile & Setting) =>
      new NamePatterns({ [setting]: profiles.flatMap((profile) => profile[setting] ?? []) }, setting);
    this.#own = {
      include_tables: own('include_tables'),
      exclude_tables: own('exclude_tables'),
      hide_columns: own('hide_columns'),
      show_columns: own('show_columns'),
      write_only_columns: own('write_only_columns'),
    };
    this.#modules = {
      exclude_tables: modules('exclude_tables'),
      hide_columns: modules('hide_columns'),
      write_only_columns: modules('write_only_columns'),
    };
  }

  nameOf(table: string): string {
    return this.#names.get(table) ?? table;
  }

  whyNotServed(table: Table): string | undefined {
    const { include_tables, exclude_tables } = this.#own;
    if (OWN_TABLE.test(table.name)) return "it is one of Rowgate's own";
    if (exclude_tables.matches(this.#spell(table.name))) return 'it is in exclude_tables';
    if (this.#modules.exclude_tables.matches([table.name])) return 'a module keeps it secret';
    if (!include_tables.isEmpty && !include_tables.matches(this.#spell(table.name)))
      return 'it is not in include_tables';
    return table.columns.every((column) => this.whyHidden(table, column)) ? 'all of its columns are hidden' : undefined;
  }

  /** The owner's settings win over a module, and a module over the look of a name. */
  whyHidden(table: Table, column: Pick<Column, 'name' | 'type'>): HidingReason | undefined {
    const spellings = this.#spellColumn(table.name, column.name);
    if (this.#own.hide_columns.matches(spellings)) return 'hide_columns';
    if (this.#own.write_only_columns.matches(spellings)) return 'write_only_columns';
    if (this.#own.show_columns.matches(spellings)) return undefined;
    const exact = [`${table.name}.${column.name}`];
    if (this.#modules.hide_columns.matches(exact)) return 'module';
    if (this.#modules.write_only_columns.matches(exact)) return 'module-write-only';
    return looksSecret(column) ? 'secret' : undefined;
  }

  /** `fields` are each table's columns and extra fields. */
  settingFaults(fields: readonly [table: string, field: string][]): string[] {
    const { include_tables, exclude_tables, ...forColumns } = this.#own;
    const tables = [...this.#names.keys()].flatMap((table) => this.#spell(table));
    const columns = fields.flatMap(([table, field]) => this.#spellColumn(table, field));
    return [
      ...[include_tables, exclude_tables].flatMap((patterns) => patterns.faults(tables)),
      ...Object.values(forColumns).flatMap((patterns) => patterns.faults(columns)),
    ];
  }

  #spell(table: string): string[] {
    return [this.nameOf(table), table, table.startsWith(this.#prefix) ? table.slice(this.#prefix.length) : table];
  }

  #spellColumn(table: string, column: string): string[] {
    return this.#spell(table).map((name) => `${name}.${column}`);
  }
}
