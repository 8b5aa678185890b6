import type { Tenant } from '../../access/tenant.js';
import { hasFault } from '../../dialects/database-error.js';
import { deleteFromOutbox, type OutboxRow, readOutbox } from '../../records/events/outbox-table.js';
import type { RelayState } from '../../store/relay-table.js';
import type { Store } from '../../store/store.js';
import type { Watching } from '../../store/watching.js';
import { requireOutbox } from '../outbox.js';

const BATCH_ROWS = 200;
const BATCH_BYTES = 4 * 1024 * 1024;
/** So many of the largest bodies are within the limit on a result. */
const LARGE_BATCH_ROWS = 8;

/**
 * Moves one tenant's events from its outbox to the store, in order and each once. The store notes each batch in the
 * transaction that takes it, so a crash before the rows are deleted, or a second process, repeats nothing.
 */
export class Relay {
  /** Known before the outbox is read, which is what makes a stale batch lose. */
  #state: RelayState | undefined;

  constructor(
    private readonly store: Store,
    private readonly tenantId: number,
    private readonly onQueued: (webhookIds: readonly number[]) => void,
  ) {}

  /** Says whether there may be more. */
  async step(tenant: Tenant, { channel }: Watching): Promise<boolean> {
    const state = this.#state ?? (await this.#catchUp(tenant));
    this.#state = state;
    const rows = await this.#read(tenant, channel);
    if (rows.length === 0) return false;

    const deliveries = rows.map(({ delivery }) => delivery);

    const next = { revision: state.revision + 1, relayed: rows.map(({ mark }) => mark) };
    this.#state = undefined;
    const isOurs = await this.store.transaction(async (store) => {
      if (!(await store.relays.advance(this.tenantId, next))) return false;
      await store.deliveries.add(this.tenantId, deliveries);
      return true;
    });
    if (!isOurs) return true;
    this.onQueued([...new Set(deliveries.map(({ webhook_id }) => webhook_id))]);
    await deleteFromOutbox(tenant.database, next.relayed);
    this.#state = next;
    return true;
  }

  /** Whoever took the last batch may not have lived to delete it. */
  async #catchUp({ database }: Tenant): Promise<RelayState> {
    const state = await this.store.relays.read(this.tenantId);
    await requireOutbox(database);
    await deleteFromOutbox(database, state.relayed);
    return state;
  }

  async #read({ database }: Tenant, channel: string): Promise<OutboxRow[]> {
    const rows = await readOutbox(database, channel, BATCH_ROWS).catch(async (error: unknown) => {
      // Watched writes fail for as long as the table is missing.
      if (hasFault(error, 'schema-changed')) await requireOutbox(database);
      else if (!hasFault(error, 'too-large')) throw error;
      return readOutbox(database, channel, LARGE_BATCH_ROWS);
    });
    let size = 0;
    return rows.filter(({ delivery }, index) => {
      size += delivery.body.length;
      return index === 0 || size <= BATCH_BYTES;
    });
  }
}
