import type { Database } from '../dialects/database.js';
import { Problem } from '../problems/problem.js';
import { OUTBOX_TABLE, outboxStatements } from '../records/events/outbox-table.js';
import { ensureOwnTable } from '../records/own-table.js';

/** For an admin, who may see the statements. */
export async function requireOutbox(database: Database): Promise<void> {
  const statements = outboxStatements(database.dialect);
  if (await ensureOwnTable(database, OUTBOX_TABLE, statements)) return;
  const detail = `Webhooks need the table ${OUTBOX_TABLE}, and every privilege on its rows. Have an administrator run the statements in errors.statements.`;
  throw new Problem('webhooks-unavailable', detail, { errors: { statements } });
}
