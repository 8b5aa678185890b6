import type { Document } from '../support/documents.js';

const PROSE = /^(description|summary|title|examples?|tags|info|externalDocs|securitySchemes|x-(?!access$).*)$/;
/** The keys of these are names, and a field may well be named `description`. */
const NAMING = ['properties', 'headers', 'schemas'];

/** A document without what no program depends on. */
export function contractOf(document: Document): Document {
  const slim = (part: unknown, holdsNames: boolean): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    if (Array.isArray(part)) return part.map((item) => slim(item, false));
    const kept = Object.entries(part).filter(([key]) => holdsNames || !PROSE.test(key));
    return Object.fromEntries(kept.map(([key, item]) => [key, slim(item, !holdsNames && NAMING.includes(key))]));
  };
  return slim(document, false) as Document;
}

/** JSON with a line for each operation and component, so that it is small and still makes a readable diff. */
export function partPerLine(value: unknown, depth = 4): string {
  if (depth === 0 || typeof value !== 'object' || value === null || Array.isArray(value)) return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${partPerLine(item, depth - 1)}`);
  return `{\n${entries.join(',\n')}}`;
}
