import type { Knex } from 'knex';
import type { Borrow } from '../borrow.js';
import type { Row, Statement } from '../dialect.js';
import type { LongReader, LongReadOptions } from '../long-reader.js';
import { requireSelect } from '../query-checks.js';
import { ReadSlots } from '../read-slots.js';
import { type Feed, RunningReads } from '../running-reads.js';
import type { Column } from '../schema.js';
import type { MysqlConnection } from './connection.js';
import { describeMysqlQuery } from './describe.js';

export const LONG_READ_CONNECTIONS = 6;
/** A download keeps its connection for as long as its client takes. */
const DOWNLOAD_CONNECTIONS = 3;
/** The server's own limit is for when Rowgate is no longer there to end the statement. */
const SERVER_GRACE_MS = 1_000;

export interface MysqlPool {
  knex: Knex;
  borrow: Borrow<MysqlConnection>;
}

/** Streams from connections of its own, so that ordinary requests never wait behind a report. */
export class MysqlLongReader implements LongReader {
  readonly #reads = new RunningReads();
  readonly #slots = new ReadSlots({
    downloads: DOWNLOAD_CONNECTIONS,
    withReports: LONG_READ_CONNECTIONS,
    inAll: LONG_READ_CONNECTIONS,
  });
  #own: MysqlPool | undefined;

  constructor(
    private readonly ordinary: MysqlPool,
    private readonly openOwn: () => MysqlPool,
  ) {}

  async *rows(statement: Statement, options: LongReadOptions): AsyncIterable<Row[]> {
    requireSelect(statement.text);
    const { purpose = 'download', timeLimitMs } = options;
    yield* this.#reads.run(options, (feed: Feed<Row[]>) =>
      this.#slots.within(purpose, feed.signal, () => {
        this.#own ??= this.openOwn();
        return this.#own.borrow(async (connection) => {
          await connection.readOnlyFor(timeLimitMs + SERVER_GRACE_MS);
          await connection.stream(statement, feed);
        });
      }),
    );
  }

  describe(statement: Statement): Promise<Column[]> {
    return this.ordinary.borrow((connection) => describeMysqlQuery(connection, statement));
  }

  async close(): Promise<void> {
    await this.#reads.close();
    await this.#own?.knex.destroy();
  }
}
