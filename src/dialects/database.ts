import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '../problems/setup-error.js';
import { DatabaseError, hasFault } from './database-error.js';
import type { Connection, Dialect, Engine, Row, Statement } from './dialect.js';
import type { LongReader } from './long-reader.js';
import { type Session, Transaction } from './session.js';

const MAX_DEADLOCK_RETRIES = 7;

/** The part of knex's pool that is used here. knex's own wrapper around it rewrites the connection on every use. */
interface Pool {
  acquire(): { promise: Promise<object> };
  release(connection: object): void;
  numUsed(): number;
}

/** A served database. Connections open when they are needed, so it recovers by itself from an outage. */
export class Database implements Session {
  readonly dialect: Dialect;
  readonly longReader: LongReader;
  readonly #pool: Pool;

  constructor(
    private readonly engine: Engine,
    /** Where it is, without credentials. */
    readonly label: string,
  ) {
    this.dialect = engine.dialect;
    const all = (statement: Statement) => this.all(statement);
    this.longReader = engine.longReader ?? {
      async *rows(statement) {
        yield await all(statement);
      },
      describe: async () => [],
      close: async () => {},
    };
    this.#pool = engine.knex.client.pool;
  }

  /** Connects once, so that a wrong address is one clear line rather than a failing request. */
  async verify(): Promise<void> {
    try {
      this.#pool.release(await this.#pool.acquire().promise);
    } catch (error) {
      throw new SetupError(`Cannot open ${this.label}: ${this.engine.explainConnectFailure(error)}.`);
    }
  }

  all(statement: Statement): Promise<Row[]> {
    return this.withConnection((connection) => connection.all(statement));
  }

  async transaction<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    for (let retries = 0; ; retries++) {
      try {
        return await this.withConnection((connection) => this.#runTransaction(connection, work));
      } catch (error) {
        if (!hasFault(error, 'deadlock') || retries === MAX_DEADLOCK_RETRIES) throw error;
        await sleep(Math.random() * 10 * 2 ** retries);
      }
    }
  }

  async withConnection<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    let driverConnection: object;
    try {
      driverConnection = await this.#pool.acquire().promise;
    } catch (error) {
      const driverCode = error instanceof Error && 'code' in error ? String(error.code) : undefined;
      throw new DatabaseError(driverCode === undefined && this.#pool.numUsed() > 0 ? 'busy' : 'unavailable', {
        driverCode,
      });
    }
    try {
      return await work(this.engine.connectionOf(driverConnection));
    } finally {
      this.#pool.release(driverConnection);
    }
  }

  close(): Promise<void> {
    return this.engine.knex.destroy();
  }

  async #runTransaction<Result>(connection: Connection, work: (transaction: Transaction) => Promise<Result>) {
    const transaction = new Transaction(this.dialect, connection);
    await transaction.execute(this.dialect.begin);
    try {
      const result = await work(transaction);
      await transaction.execute('COMMIT');
      return result;
    } catch (error) {
      await connection.execute('ROLLBACK').catch(() => connection.discard());
      throw error;
    }
  }
}
