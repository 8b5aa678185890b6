import { captureHandlers } from './capture/capture-handlers.js';
import { subscriptionHandlers } from './subscriptions/subscription-handlers.js';
import type { Webhooks } from './webhooks.js';

export function webhookHandlers(webhooks: Webhooks) {
  return { ...subscriptionHandlers(webhooks), ...captureHandlers(webhooks) };
}
