import mysql from 'mysql2/promise';
import { preparePostgres } from './prepare-postgres.js';

const SERVERS = [
  {
    name: 'MySQL',
    variable: 'ROWGATE_TEST_MYSQL',
    usual: 'mysql://root@127.0.0.1:3306',
    key: 'mysqlUrl',
    async prepare(url) {
      await (await mysql.createConnection({ uri: url, connectTimeout: 3000 })).end();
      return url;
    },
  },
  {
    name: 'PostgreSQL',
    variable: 'ROWGATE_TEST_POSTGRES',
    usual: 'postgres://postgres@127.0.0.1:5432',
    key: 'postgresUrl',
    prepare: preparePostgres,
  },
];

// Runs once before the suite. The servers are optional on a laptop, and required in CI.
export default async function findServers({ provide }) {
  for (const { name, variable, usual, key, prepare } of SERVERS) {
    const given = process.env[variable] || usual;
    const url = given.includes('://') ? given : usual.replace(/@.*/, `@${given}`);
    try {
      provide(key, await prepare(url));
    } catch (error) {
      const message = `No ${name} server answers at ${new URL(url).host} (${error.code ?? error.message}). Set ${variable}.`;
      if (process.env.CI) throw new Error(message);
      console.warn(`${message} The ${name} tests are skipped.`);
    }
  }
}
