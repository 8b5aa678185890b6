import type { ModuleContext, Tables } from '../catalog/profile.js';
import type { ResponseHeaders } from '../http/api-request.js';

/** Unless it is a GET, it runs in one transaction, which a throw undoes. */
export type ModuleHandler = (call: ModuleCall, context: HandlerContext) => Promise<ModuleAnswer> | ModuleAnswer;

/** Already checked against the document. */
export interface ModuleCall {
  path: Record<string, unknown>;
  query: Record<string, unknown>;
  headers: Record<string, unknown>;
  body: unknown;
}

export interface HandlerContext extends ModuleContext {
  /** The resources as the caller sees them, with their rules and hooks. A public operation has none. */
  records: Tables;
  /** Answers 404. */
  notFound(detail: string): never;
}

export interface ModuleAnswer {
  status: number;
  body?: unknown;
  headers?: ResponseHeaders;
}
