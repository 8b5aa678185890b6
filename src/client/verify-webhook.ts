import type { WebhookEvent } from '../../generated/api/types.gen.js';

const DEFAULT_TOLERANCE_SECONDS = 300;

export interface VerifyOptions {
  /** `whsec_…`. With several, any one of them will do. */
  secret: string | readonly string[];
  /** As it arrived. JSON that was parsed and written again does not verify. */
  body: string | Uint8Array | ArrayBuffer;
  headers: Headers | Record<string, string | string[] | undefined>;
  /** How far the attempt's time may be from this clock's. By default 300. */
  toleranceSeconds?: number;
}

/** The request is not a fresh delivery from the webhook that has this secret. */
export class WebhookVerificationError extends Error {
  override readonly name = 'WebhookVerificationError';
}

/** Checks a delivery's Standard Webhooks signature and its time, and gives the event. */
export async function verifyWebhook(options: VerifyOptions): Promise<WebhookEvent> {
  const { secret, body, headers, toleranceSeconds = DEFAULT_TOLERANCE_SECONDS } = options;
  const keys = await Promise.all([secret].flat().map(keyOf));
  const text = textOf(body);
  const [id, timestamp] = [headerIn(headers, 'webhook-id'), headerIn(headers, 'webhook-timestamp')];
  if (!(Math.abs(Date.now() / 1000 - Number(timestamp)) <= toleranceSeconds))
    throw new WebhookVerificationError(
      `The webhook-timestamp header is not within ${toleranceSeconds} seconds of now.`,
    );

  const signed = new TextEncoder().encode(`${id}.${timestamp}.${text}`);
  for (const entry of headerIn(headers, 'webhook-signature').split(' ')) {
    const signature = entry.startsWith('v1,') && fromBase64(entry.slice('v1,'.length));
    for (const key of keys)
      if (signature && (await crypto.subtle.verify('HMAC', key, signature, signed))) return JSON.parse(text);
  }
  throw new WebhookVerificationError('No signature matches. Check the secret, and that the body is as it arrived.');
}

function keyOf(secret: string) {
  const bytes = typeof secret === 'string' ? fromBase64(secret.replace(/^whsec_/, '')) : undefined;
  if (!bytes?.length) throw new TypeError("secret must be the webhook's secret, which starts with whsec_.");
  return crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-256' }, false, ['verify']);
}

function textOf(body: VerifyOptions['body']): string {
  if (typeof body === 'string') return body;
  if (typeof body?.byteLength === 'number') return new TextDecoder('utf-8', { ignoreBOM: true }).decode(body);
  throw new TypeError('body must be the text or bytes of the request, not parsed JSON.');
}

function headerIn(headers: VerifyOptions['headers'], name: string): string {
  const entries = typeof headers.entries === 'function' ? [...headers.entries()] : Object.entries(headers);
  const value = entries.find(([own]) => own.toLowerCase() === name)?.[1];
  if (!value) throw new WebhookVerificationError(`The request has no ${name} header.`);
  return [value].flat().join(' ');
}

function fromBase64(text: string) {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    return undefined;
  }
}
