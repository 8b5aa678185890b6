import { markDisposed } from '../../dialects/pool-settings.js';
import { SILENT_HOLDER_SECONDS, type Traits } from './traits.js';

// Names are shared by the whole server, and may have 64 characters.
const LOCK = "CONCAT('rowgate ', SHA1(CONCAT(HEX(DATABASE()), ' ', HEX(?))))";

export const mysqlTraits: Traits = {
  needsReturning: false,
  failureEndsTransaction: false,
  holdsNul: true,

  // On a connection of its own, because a schema change would end a transaction.
  async tryLocked(knex, name, work) {
    const connection = await knex.client.acquireConnection();
    const send = async (sql: string, bindings: string[] = []) => knex.raw(sql, bindings).connection(connection);
    let heartbeat: NodeJS.Timeout | undefined;
    try {
      const [[{ taken }]] = await send(`SELECT GET_LOCK(${LOCK}, 0) AS taken`, [name]);
      if (taken !== 1) return undefined;
      heartbeat = setInterval(() => send('DO 0').catch(() => {}), (SILENT_HOLDER_SECONDS * 1000) / 6);
      await send(`SET wait_timeout = ${SILENT_HOLDER_SECONDS}`);
      return { result: await work(knex) };
    } finally {
      if (heartbeat) {
        clearInterval(heartbeat);
        await send(`DO RELEASE_LOCK(${LOCK})`, [name]).catch(() => {});
        markDisposed(connection);
      }
      await knex.client.releaseConnection(connection);
    }
  },

  continueIds: async (knex, table, _column, last) => knex.raw('ALTER TABLE ?? AUTO_INCREMENT = ?', [table, last + 1]),
};
