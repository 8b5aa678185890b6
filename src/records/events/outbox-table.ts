import type { Database } from '../../dialects/database.js';
import type { Dialect, Parameter } from '../../dialects/dialect.js';
import type { Transaction } from '../../dialects/session.js';
import type { NewDelivery } from '../../store/delivery-table.js';

export const OUTBOX_TABLE = 'rowgate_outbox';
const ROWS_AT_A_TIME = 50;
/** With one more body, well within a MySQL server's default packet. */
const BYTES_AT_A_TIME = 1024 * 1024;

export interface OutboxRow {
  /** Its id and its time, which together do not come again even when the table is made anew. */
  mark: string;
  delivery: NewDelivery;
}

/** For an administrator to run where Rowgate's account may not. */
export function outboxStatements({ autoKey, transactionalTable }: Dialect): string[] {
  const columns = `id ${autoKey}, channel CHAR(8) NOT NULL, payload LONGBLOB, created_at BIGINT NOT NULL`;
  return [`CREATE TABLE IF NOT EXISTS ${OUTBOX_TABLE} (${columns}) ${transactionalTable}`.trim()];
}

export async function addToOutbox(transaction: Transaction, channel: string, deliveries: Iterable<NewDelivery>) {
  const now = BigInt(Date.now());
  let rows: Parameter[][] = [];
  let size = 0;
  async function send(): Promise<void> {
    const text = `INSERT INTO ${OUTBOX_TABLE} (channel, payload, created_at) VALUES ${rows.map(() => '(?, ?, ?)')}`;
    if (rows.length > 0) await transaction.run({ text, parameters: rows.flat() });
    [rows, size] = [[], 0];
  }
  for (const delivery of deliveries) {
    const payload = Buffer.from(JSON.stringify(delivery));
    rows.push([channel, payload, now]);
    size += payload.length;
    if (rows.length === ROWS_AT_A_TIME || size > BYTES_AT_A_TIME) await send();
  }
  await send();
}

// Always from the start, because ids commit out of order: a row that is still there has not been dealt with.
export async function readOutbox(database: Database, channel: string, limit: number): Promise<OutboxRow[]> {
  const text = `SELECT id, created_at, payload FROM ${OUTBOX_TABLE} WHERE channel = ? ORDER BY id LIMIT ${limit}`;
  return (await database.all({ text, parameters: [channel] })).map(([id, createdAt, payload]) => ({
    mark: `${id} ${createdAt}`,
    delivery: JSON.parse(String(payload)),
  }));
}

// One by one, because a server may scan the table for a list of ids, and would then wait for uncommitted writes.
export async function deleteFromOutbox(database: Database, marks: readonly string[]): Promise<void> {
  if (marks.length === 0) return;
  const text = `DELETE FROM ${OUTBOX_TABLE} WHERE id = ? AND created_at = ?`;
  await database.transaction(async (transaction) => {
    for (const mark of marks) await transaction.run({ text, parameters: mark.split(' ').map(BigInt) });
  });
}
