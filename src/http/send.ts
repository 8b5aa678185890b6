import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { stringifyJson } from '../values/json.js';
import type { ApiRequest, Reply } from './api-request.js';

/** A weight of 0 refuses it. */
const ACCEPTS_GZIP = /\bgzip\b(?! *; *q=0(?![.\d]*[1-9]))/i;
/** A client that takes nothing for this long would only hold a statement open. */
const STALLED_MS = 60_000;

export function send(
  { responseHeaders: headers, headers: asked }: ApiRequest,
  { status, body, gzipped, headers: own }: Reply,
  response: ServerResponse,
): void {
  const isText = typeof body === 'string' && own?.['Content-Type'] !== undefined;
  const text = body === undefined || isText ? body : stringifyJson(body);
  const content = gzipped && ACCEPTS_GZIP.test(asked['accept-encoding'] ?? '') ? gzipped : text;
  if (gzipped) headers.Vary = 'Accept-Encoding, Origin';
  if (content !== undefined) {
    headers['Content-Type'] = 'application/json; charset=utf-8';
    headers['Content-Length'] = String(Buffer.byteLength(content));
    if (content === gzipped) headers['Content-Encoding'] = 'gzip';
  }
  response.writeHead(status, Object.assign(headers, own)).end(content);
}

export async function sendStream(request: ApiRequest, reply: Reply, response: ServerResponse): Promise<void> {
  const signal = request.whenClosed();
  const start = () =>
    response.headersSent || response.writeHead(reply.status, { ...request.responseHeaders, ...reply.headers });
  for await (const chunk of reply.stream ?? []) {
    start();
    if (request.method === 'HEAD') break;
    if (response.write(chunk)) continue;
    const stalled = setTimeout(() => response.destroy(), STALLED_MS);
    await once(response, 'drain', { signal })
      .catch(() => Promise.reject(signal.reason))
      .finally(() => clearTimeout(stalled));
  }
  start();
  response.end();
}
