import type { AccessServices } from '../access/services.js';
import type { Modules } from '../extensions/modules.js';
import type { Logger } from '../http/logger.js';
import { Relays } from './relay/relays.js';

export interface WebhookServices extends AccessServices {
  modules: Modules;
  logger: Logger;
}

/** The background work of webhooks: outbox, relay, store, sender, receiver. */
export class Webhooks {
  readonly relays: Relays;

  constructor(readonly services: WebhookServices) {
    this.relays = new Relays(services, () => {});
  }

  start(): void {
    this.relays.start();
  }

  stop(): Promise<void> {
    return this.relays.stop();
  }
}
