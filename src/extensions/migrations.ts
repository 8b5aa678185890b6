import type { Knex } from 'knex';
import type { Address } from '../dialects/address.js';
import { openOwnDatabase } from '../dialects/open.js';
import { Problem } from '../problems/problem.js';
import { whileMigrating } from '../store/lock.js';
import type { Migration, RowgateModule } from './module.js';

// What has run is recorded in the served database, beside the tables that it made, so a restored backup stays true.

/** One tenant's use of a database, which other tenants may serve too. */
export interface Installation {
  address: Address;
  tenantId: number;
  report(error: unknown): void;
}

export function migrateUp({ address, tenantId, report }: Installation, module: RowgateModule): Promise<void> {
  return withMigrator(address, module, report, async (knex, config) => {
    await knex.migrate.latest(config);
    const users = usersTableOf(module);
    if (!(await knex.schema.hasTable(users)))
      await knex.schema.createTable(users, (table) => table.specificType('tenant_id', 'INTEGER PRIMARY KEY'));
    await knex(users).insert({ tenant_id: tenantId }).onConflict('tenant_id').ignore();
  });
}

/** The tables stay while one of the `others`, the tenants that still have the module, has it in this database. */
export function migrateDown(
  { address, tenantId, report }: Installation,
  module: RowgateModule,
  others: readonly number[],
): Promise<void> {
  return withMigrator(address, module, report, async (knex, config) => {
    const users = usersTableOf(module);
    if ((await knex.schema.hasTable(users)) && (await knex(users).whereIn('tenant_id', others).first())) {
      await module.forgetTenant?.(knex, tenantId);
      await knex(users).where({ tenant_id: tenantId }).delete();
      return;
    }
    await knex.migrate.rollback(config, true);
    for (const table of [users, `${config.tableName}_lock`, `${config.tableName}`])
      await knex.schema.dropTableIfExists(table);
  });
}

/** Has a row for each tenant that has the module in this database. */
export function usersTableOf({ name }: RowgateModule): string {
  return `rowgate_module_${name}_users`;
}

async function withMigrator(
  address: Address,
  { name, migrations = [] }: RowgateModule,
  report: (error: unknown) => void,
  work: (knex: Knex, config: Knex.MigratorConfig) => Promise<unknown>,
): Promise<void> {
  if (migrations.length === 0) return;
  let running = '';
  const migrationSource: Knex.MigrationSource<Migration> = {
    getMigrations: async () => [...migrations],
    getMigrationName: (migration) => migration.name,
    async getMigration(migration) {
      const run = (direction: 'up' | 'down') => async (knex: Knex) => {
        running = ` in "${migration.name}"`;
        await migration[direction](knex);
      };
      return { up: run('up'), down: run('down') };
    },
  };
  const { knex } = await openOwnDatabase(address);
  try {
    const config = { tableName: `rowgate_module_${name}`, migrationSource };
    await whileMigrating(knex, config, (locked) => work(locked, config));
  } catch (error) {
    report(error);
    const code = error instanceof Error && 'code' in error ? ` (${error.code})` : '';
    throw new Problem(
      'conflict',
      `The migrations of ${name} failed${running}${code}. The database account must be able to create and drop tables.`,
    );
  } finally {
    await knex.destroy();
  }
}
