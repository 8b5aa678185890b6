import type { Knex } from 'knex';

const TABLE = 'rowgate_deliveries';
const ROWS_AT_A_TIME = 100;

/** One event, as one subscription is to get it. */
export interface NewDelivery {
  webhook_id: number;
  event_id: string;
  event: string;
  /** Equal for the events of one record, which go out in order. */
  record: string;
  /** Exactly the bytes to send. */
  body: string;
}

export class DeliveryTable {
  constructor(private readonly knex: Knex) {}

  /** In order. Together they must be small enough for one statement. */
  async add(tenant_id: number, deliveries: readonly NewDelivery[]): Promise<void> {
    const now = Date.now();
    const rows = deliveries.map((own) => ({ ...own, tenant_id, status: 'pending', due_at: now, created_at: now }));
    for (let start = 0; start < rows.length; start += ROWS_AT_A_TIME)
      await this.knex(TABLE).insert(rows.slice(start, start + ROWS_AT_A_TIME));
  }
}
