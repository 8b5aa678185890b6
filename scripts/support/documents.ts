import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = new URL('../../generated/openapi/', import.meta.url);

export interface Schema {
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
  format?: string;
  pattern?: string;
  minimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  items?: Schema;
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  allOf?: Schema[];
  oneOf?: Schema[];
  anyOf?: Schema[];
}

export interface Parameter {
  name: string;
  in: string;
  required?: boolean;
  schema?: Schema;
  example?: unknown;
}

export type Content = Record<string, { schema?: Schema; example?: unknown }>;

interface WrittenOperation {
  operationId: string;
  parameters?: Parameter[];
  requestBody?: { required?: boolean; content: Content };
  responses: Record<string, { content?: Content; headers?: Record<string, unknown> }>;
}

export interface Document {
  servers: { url: string }[];
  paths: Record<string, Record<string, WrittenOperation> & { parameters?: Parameter[] }>;
}

export interface Operation extends WrittenOperation {
  method: string;
  /** With its document's base. */
  path: string;
  parameters: Parameter[];
  /** Follows a `$ref` in its document. */
  resolve<Part>(part: Part): Part;
}

/** The bundled OpenAPI documents, by file name. */
export function readDocuments(folder = FOLDER): Record<string, Document> {
  const files = readdirSync(folder).sort();
  return Object.fromEntries(files.map((file) => [file, JSON.parse(readFileSync(new URL(file, folder), 'utf8'))]));
}

export function operationsOf(document: Document): Operation[] {
  function resolve<Part>(part: Part): Part {
    const steps = (part as Schema | undefined)?.$ref?.split('/').slice(1);
    if (!steps) return part;
    const { $ref: _, ...beside } = part as Schema;
    return {
      ...resolve(steps.reduce<unknown>((own, step) => Reflect.get(own as object, step), document) as Part),
      ...beside,
    };
  }
  const base = document.servers[0]?.url.replace(/\/$/, '') ?? '';
  return Object.entries(document.paths).flatMap(([path, item]) =>
    Object.entries<WrittenOperation>(resolve(item))
      .filter(([, operation]) => operation.operationId)
      .map(([method, operation]) => ({
        ...operation,
        method: method.toUpperCase(),
        path: base + path,
        parameters: [...(resolve(item).parameters ?? []), ...(operation.parameters ?? [])].map(resolve),
        requestBody: resolve(operation.requestBody),
        resolve,
      })),
  );
}
