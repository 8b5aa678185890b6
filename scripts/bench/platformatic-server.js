// Platformatic DB by itself, without the Watt runtime and its worker threads, which is its lightest form.
import { createRequire } from 'node:module';
import { join } from 'node:path';

// It does not start on the whole of Sakila, where `staff` and `store` point at each other.
const include = { film: true, language: true, city: true, country: true, review: true };

const { DATABASE_URL, POOL_SIZE, PORT, INSTALLED_IN } = process.env;
const { create } = await import(createRequire(join(INSTALLED_IN, 'package.json')).resolve('@platformatic/db'));

const server = await create(process.cwd(), {
  server: { hostname: '127.0.0.1', port: Number(PORT), logger: { level: 'info' }, disableRequestLogging: true },
  db: { connectionString: DATABASE_URL, poolSize: Number(POOL_SIZE), include, graphql: true, openapi: true },
  watch: false,
});
await server.init();
// One line for each request, as Rowgate has. Its own request log writes two.
server.getApplication().addHook('onResponse', (request, reply, done) => {
  request.log.info({ method: request.method, path: request.url, status: reply.statusCode, ms: reply.elapsedTime });
  done();
});
await server.start({ listen: true });
