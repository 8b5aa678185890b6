import type { ResponseHeaders } from '../../http/api-request.js';
import { stringifyJson } from '../../values/json.js';
import type { FileFormat, Sheet } from './file-format.js';

/** Takes a batch only when its bytes are wanted, and gives none before the first batch has come. */
export async function* writeFile(_format: FileFormat, { batches }: Sheet): AsyncIterable<Uint8Array> {
  for await (const batch of batches) yield Buffer.from(batch.map((record) => `${stringifyJson(record)}\n`).join(''));
}

/** Content-Type and Content-Disposition. `stem` is the file's name without its extension, and may hold anything. */
export function fileHeaders(format: FileFormat, stem: string): ResponseHeaders {
  return {
    'Content-Type': 'application/x-ndjson',
    'Content-Disposition': `attachment; filename*=UTF-8''${encodeURIComponent(stem)}.${format}`,
  };
}
