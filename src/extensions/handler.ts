import type { PageLinks, PageMeta, ProblemCode } from '../../generated/api/types.gen.js';
import type { ModuleContext, Tables } from '../catalog/profile.js';
import type { ResponseHeaders } from '../http/api-request.js';
import type { Call, OperationTypes } from '../http/handler.js';
import type { ColumnType } from '../values/column-type.js';
import type { JsonObject } from '../values/json.js';

/**
 * Unless it is a GET, it runs in one transaction, which a throw undoes. With `x-transaction: handler` on its operation
 * it runs in none, makes its own with `attempt`, and gets no help from Idempotency-Key.
 */
export type ModuleHandler = {
  // A method, so that a handler with a narrower call fits.
  handle(call: ModuleCall, context: HandlerContext): Promise<ModuleAnswer> | ModuleAnswer;
}['handle'];

/** A handler for each of a document's generated operations. One that is missing or disagrees does not compile. */
export type ModuleHandlers<Operations extends Record<keyof Operations, OperationTypes>> = {
  [Id in keyof Operations]: (
    call: Pick<Call<Operations[Id], never>, keyof ModuleCall>,
    context: HandlerContext,
  ) => Promise<AnswerOf<Operations[Id]['responses']>>;
};

type AnswerOf<Responses> = {
  [Status in keyof Responses]: { status: Status; body: Responses[Status]; headers?: ResponseHeaders };
}[keyof Responses];

/** Already checked against the document. */
export interface ModuleCall {
  path: Record<string, unknown>;
  query: Record<string, unknown>;
  headers: Record<string, unknown>;
  body: unknown;
}

export interface HandlerContext extends ModuleContext {
  caller: ModuleCaller;
  tables: CountingTables;
  /** The resources as the caller sees them, with their rules and hooks. A public operation has none. */
  records: Records;
  /** Answers 404. */
  notFound(detail: string): never;
  /** To throw. `errors` has the messages for each field at fault. */
  problem(code: ProblemCode, detail: string, errors?: Record<string, string[]>): Error;
  /**
   * Runs `work` all or nothing: in a savepoint, or in a transaction where the handler has none. `work` must use the
   * context that it is given, and may run again after a deadlock. A problem is given back; any other error is thrown.
   * `source` names the outside system behind its writes, in their webhooks.
   */
  attempt<Value>(
    work: (context: HandlerContext) => Promise<Value>,
    options?: { source?: string },
  ): Promise<{ value: Value; failure?: undefined } | { failure: Failure }>;
  /** The body of one page of a list, with the data API's `meta` and `links`. */
  page<Item>(
    items: Item[],
    place: { page: number; perPage: number; total: number },
  ): { data: Item[]; meta: PageMeta; links: PageLinks };
}

export interface ModuleCaller {
  /** Several tenants may serve one database, so a module's own rows should say whose they are. */
  tenantId: number;
  /** Absent for a public operation, and for a token that stems from the command line. */
  userId?: number;
  tokenId?: number;
  /** Whether a token's tables or rules narrow what it sees. */
  isLimited: boolean;
  holds(scope: string): boolean;
}

export interface Failure {
  code: ProblemCode;
  status: number;
  detail: string;
  errors: Record<string, string[]>;
  /** The database was at fault, so the same work may succeed later. */
  isTransient: boolean;
}

export interface CountingTables extends Tables {
  count(table: string, where: JsonObject): Promise<number>;
}

export interface Records extends CountingTables {
  /** Undefined for a resource that the caller does not have. */
  describe(resource: string): ResourceInfo | undefined;
  /** The names inside an extra field that is an object, such as the slugs of `custom_fields`. */
  partsOf(resource: string, extraField: string): Promise<string[]>;
}

export interface ResourceInfo {
  name: string;
  /** Its name in `context.tables`. */
  table: string;
  key: string[];
  /** What this caller may do. */
  actions: ('read' | 'create' | 'update' | 'delete')[];
  /** Whether any caller could write to it. */
  isWritable: boolean;
  /** Those that the caller may read. */
  columns: { name: string; type: ColumnType; nullable: boolean; readOnly: boolean }[];
  extraFields: string[];
}

export interface ModuleAnswer {
  status: number;
  body?: unknown;
  headers?: ResponseHeaders;
}
