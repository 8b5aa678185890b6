import { setTimeout as sleep } from 'node:timers/promises';
import type { Knex } from 'knex';
import { SetupError } from '../problems/setup-error.js';
import * as tokens from './migrations/001-tokens.js';
import * as usersAndTenants from './migrations/002-users-and-tenants.js';
import * as modules from './migrations/003-modules.js';
import * as reports from './migrations/004-reports.js';
import * as jobs from './migrations/005-jobs.js';
import * as webhooks from './migrations/006-webhooks.js';
import * as capture from './migrations/007-capture.js';
import * as presence from './migrations/008-presence.js';

/** In order. A released migration is never edited: a change is a new one. */
const MIGRATIONS = new Map([
  ['001-tokens', tokens],
  ['002-users-and-tenants', usersAndTenants],
  ['003-modules', modules],
  ['004-reports', reports],
  ['005-jobs', jobs],
  ['006-webhooks', webhooks],
  ['007-capture', capture],
  ['008-presence', presence],
]);
const TABLE = 'rowgate_migrations';
const MAX_ATTEMPTS = 20;
const RETRY_MS = 150;

const config: Knex.MigratorConfig = {
  tableName: TABLE,
  migrationSource: {
    getMigrations: async () => [...MIGRATIONS.keys()],
    getMigrationName: (name: string) => name,
    getMigration: async (name: string) => ({
      up: MIGRATIONS.get(name)?.up ?? refuse,
      down: refuse,
    }),
  },
};

async function refuse(): Promise<never> {
  throw new Error('Migrations only run forwards.');
}

/** Another process may be migrating the same store, so a failure is tried again for a few seconds. */
export async function migrate(knex: Knex): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const applied: string[] = (await knex.schema.hasTable(TABLE)) ? await knex(TABLE).pluck('name') : [];
    if (applied.some((name) => !MIGRATIONS.has(name))) {
      throw new SetupError('The store was written by a newer Rowgate. Upgrade this one to use it.');
    }
    if (applied.length === MIGRATIONS.size) return;
    try {
      await knex.migrate.latest(config);
      return;
    } catch (error) {
      if (attempt === MAX_ATTEMPTS) throw error;
      await sleep(RETRY_MS * Math.random() * 2);
    }
  }
}
