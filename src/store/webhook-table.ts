import { randomBytes } from 'node:crypto';
import type { Knex } from 'knex';
import type { Webhook } from '../../generated/api/types.gen.js';
import { JsonColumns } from './json-columns.js';
import type { JobOwner } from './stored-job.js';
import { TenantTable } from './tenant-table.js';
import type { Interest, Watching } from './watching.js';

const TABLE = 'rowgate_webhooks';

export interface StoredWebhook extends JobOwner {
  id: number;
  url: string;
  description: string | null;
  interest: Interest;
  /** Null once the store's key has been lost. */
  sealed_secret: string | null;
  active: boolean;
  disabled_reason: Webhook['disabled_reason'];
  created_at: number;
  updated_at: number;
}

const json = new JsonColumns<StoredWebhook>({ interest: undefined });

export class WebhookTable {
  constructor(private readonly knex: Knex) {}

  async insert(webhook: Omit<StoredWebhook, 'id'>): Promise<StoredWebhook> {
    const [id] = await this.knex(TABLE).insert(json.toRow(webhook));
    return { ...webhook, id: Number(id) };
  }

  async list(filter: Partial<Pick<StoredWebhook, 'id' | 'tenant_id'>>): Promise<StoredWebhook[]> {
    const rows = await this.knex(TABLE).where(filter).orderBy('id');
    return rows.map((row) => ({ ...json.fromRow(row), active: Boolean(row.active) }));
  }

  async update(id: number, changes: Partial<StoredWebhook>): Promise<void> {
    await this.knex(TABLE).where({ id }).update(json.toRow(changes));
  }

  async delete(id: number): Promise<void> {
    await this.knex(TABLE).where({ id }).delete();
  }

  /** Brings the tenant's `watching` up to date. Call it in the transaction of the change, after `tenants.lock`. */
  async publish(tenant_id: number, changes: Partial<Pick<Watching, 'captured'>> = {}): Promise<Watching> {
    const tenants = new TenantTable(this.knex);
    const earlier = (await tenants.find({ id: tenant_id }))?.watching;
    const watching = {
      revision: randomBytes(8).toString('hex'),
      channel: earlier?.channel ?? randomBytes(4).toString('hex'),
      subscriptions: (await this.list({ tenant_id })).map(({ id, interest }) => ({ id, ...interest })),
      captured: changes.captured ?? earlier?.captured ?? [],
    };
    await tenants.update(tenant_id, { watching });
    return watching;
  }
}
