import type { AdminOperations } from '../../../generated/operations.js';
import type { Caller } from '../../access/caller.js';
import type { Handlers } from '../../http/handler.js';
import type { Webhooks } from '../webhooks.js';

export function captureHandlers(_webhooks: Webhooks) {
  const unbuilt = () => Promise.reject(new Error('Capture is not built.'));
  return { listCaptures: unbuilt, startCapture: unbuilt, stopCapture: unbuilt } satisfies Partial<
    Handlers<AdminOperations, Caller>
  >;
}
