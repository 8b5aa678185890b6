import { captureHandlers } from './capture/capture-handlers.js';
import { logHandlers } from './delivery/log-handlers.js';
import { trialHandlers } from './delivery/trial-handlers.js';
import { subscriptionHandlers } from './subscriptions/subscription-handlers.js';
import type { Webhooks } from './webhooks.js';

export function webhookHandlers(webhooks: Webhooks) {
  return {
    ...subscriptionHandlers(webhooks),
    ...captureHandlers(webhooks),
    ...logHandlers(webhooks),
    ...trialHandlers(webhooks),
  };
}
