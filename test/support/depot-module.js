// Uses each part of the module interface that the manual's example does not.

const operation = (operationId, more) => ({ operationId, 'x-access': { scopes: ['tables'] }, responses: {}, ...more });
const inQuery = (name) => ({ name, in: 'query', schema: { type: 'string' } });

async function stockFile(context, format) {
  const columns = [
    { name: 'item', field: 'item' },
    { name: 'worth', field: 'worth', aggregation: 'sum' },
  ];
  const rows = await context.aggregate('depot_stock', { worth: { gt: 0 } }, { columns, sort: 'item' });
  async function* batches() {
    yield rows;
  }
  return context.files.table('stock', format, {
    title: 'Stock',
    columns: [
      { name: 'item', type: { kind: 'text' } },
      { name: 'worth', type: { kind: 'decimal' } },
    ],
    batches: batches(),
  });
}

export default {
  name: 'depot',
  version: '1.0.0',
  migrations: [
    {
      name: 'stock',
      up: (knex) =>
        knex.schema.createTable('depot_stock', (table) => {
          table.increments('id');
          table.string('item', 20);
          table.specificType('worth', 'DECIMAL(10,2)');
          table.integer('counted').defaultTo(0);
        }),
      down: (knex) => knex.schema.dropTable('depot_stock'),
    },
  ],
  problems: { 'out-of-stock': { status: 409, title: 'Out of Stock' } },
  jobs: {
    stock: {
      scopes: ['tables'],
      run: async ({ format }, context) => ({
        result: { by: context.caller.name },
        file: await stockFile(context, format),
      }),
    },
  },
  schedules: [
    {
      name: 'count',
      everySeconds: 3600,
      // It takes no lock of its own, so two runs at once would both count the row.
      async run({ tables }) {
        const [row] = await tables.find('depot_stock', { counted: 0, worth: { gt: 0 } }, { limit: 1 });
        if (!row) return false;
        await tables.create('depot_stock', { item: `count ${row.id}`, worth: 0 });
        await tables.update('depot_stock', { id: row.id }, { counted: 1 });
        return true;
      },
    },
  ],
  api: {
    document: {
      openapi: '3.1.0',
      info: { title: 'Depot', version: '1' },
      servers: [{ url: '/api/depot/v1' }],
      paths: {
        '/stock': {
          get: operation('getStock', { parameters: [inQuery('later')] }),
          post: operation('takeStock'),
        },
        '/door': { get: operation('showDoor', { 'x-access': 'public', parameters: ['tenant', 'name'].map(inQuery) }) },
      },
    },
    handlers: {
      async getStock({ query }, context) {
        await context.files.admit();
        return query.later ? context.jobs.start('stock', { format: 'csv' }) : stockFile(context, 'csv');
      },
      async takeStock(_call, context) {
        await context.tables.create('depot_stock', { item: 'taken' });
        throw context.problem('out-of-stock', 'Nothing is left.', { item: ['is gone'] });
      },
      showDoor: ({ query }, { webPage, html, caller }) =>
        webPage(200, { title: 'Door', body: html`<p>${query.name} at ${caller.tenantName ?? 'home'}</p>` }),
    },
  },
};
