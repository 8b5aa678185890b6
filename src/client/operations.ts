import type { Client, RequestOptions } from '../../generated/api/client/index.js';
import * as sdk from '../../generated/api/sdk.gen.js';
import { NOT_A_SEGMENT } from './csv.js';
import type { Operations } from './operation-types.js';
import { type SdkResult, toReply } from './reply.js';

type Input = Omit<RequestOptions, 'url'>;
type SdkFunction = (options: Input & { client: Client }) => Promise<SdkResult>;

/** From any other operation, a web page is taken for a proxy's. */
const PAGES: string[] = [
  'showSetupPage',
  'showDocs',
  'showDocsTool',
  'showReport',
  'showConsole',
  'showLogisticsTrackingPage',
] satisfies (keyof Operations)[];

export function bindOperations(client: Client): Operations {
  const bound = Object.entries(sdk).map(([id, generated]) => [id, bind(id, generated as SdkFunction, client)]);
  return Object.fromEntries(bound);
}

function bind(id: string, generated: SdkFunction, client: Client) {
  return async (input: Input = {}) => {
    checkPath(input.path);
    const headers = asPlainHeaders(input.headers);
    const result = await generated({ ...input, headers, client, throwOnError: false, responseStyle: 'fields' });
    return toReply(result, PAGES.includes(id) ? 'text' : input.parseAs);
  };
}

// A segment that vanished would send the request to another operation: /film/ is the whole list.
function checkPath(path: Input['path'] = {}): void {
  for (const [name, value] of Object.entries(path)) {
    if (NOT_A_SEGMENT.includes(String(value ?? ''))) {
      const hint = name === 'id' && typeof value === 'string' ? ' If that is the key, pass it through recordId().' : '';
      throw new TypeError(`path.${name} cannot be ${JSON.stringify(value)}.${hint}`);
    }
  }
}

// The generated functions spread the headers, which would silently empty a Headers object.
function asPlainHeaders(headers: Input['headers']): Input['headers'] {
  return headers instanceof Headers || Array.isArray(headers) ? Object.fromEntries(new Headers(headers)) : headers;
}
