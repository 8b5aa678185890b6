import type { Caller } from '../../access/caller.js';
import type { Webhooks } from '../webhooks.js';

/** Call it once a change to the tenant's subscriptions has been published, and before answering. */
export async function rememberMatches(_webhooks: Webhooks, _caller: Caller): Promise<void> {}
