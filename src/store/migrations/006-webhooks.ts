import type { Knex } from 'knex';

export async function up(knex: Knex): Promise<void> {
  await knex.schema.alterTable('rowgate_tenants', (table) => {
    table.text('watching', 'mediumtext');
  });
  await knex.schema.createTable('rowgate_webhooks', (table) => {
    table.increments('id');
    table.integer('tenant_id').notNullable().index();
    table.string('owner', 64).notNullable();
    table.integer('token_id');
    table.integer('user_id');
    table.text('url').notNullable();
    table.string('description', 500);
    table.text('interest', 'mediumtext').notNullable();
    table.text('sealed_secret');
    table.boolean('active').notNullable();
    table.string('disabled_reason', 32);
    table.bigInteger('created_at').notNullable();
    table.bigInteger('updated_at').notNullable();
  });
  await knex.schema.createTable('rowgate_deliveries', (table) => {
    table.bigIncrements('id');
    table.integer('tenant_id').notNullable();
    table.integer('webhook_id').notNullable();
    table.string('event_id', 40).notNullable();
    table.string('event', 100).notNullable();
    table.string('record', 32).notNullable();
    table.text('body', 'mediumtext').notNullable();
    table.string('status', 16).notNullable();
    table.bigInteger('due_at');
    table.bigInteger('created_at').notNullable();
  });
  await knex.schema.createTable('rowgate_relays', (table) => {
    table.integer('tenant_id').notNullable().primary();
    table.bigInteger('revision').notNullable();
    table.text('relayed', 'mediumtext').notNullable();
  });
}
