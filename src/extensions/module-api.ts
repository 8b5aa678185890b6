import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { type Caller, callerFor, tenantOf } from '../access/caller.js';
import type { AccessServices } from '../access/services.js';
import { type Api, createApi } from '../http/api.js';
import { isRead } from '../http/api-request.js';
import type { Call, Gate, Handlers, OperationTypes } from '../http/handler.js';
import { Problem } from '../problems/problem.js';
import { type DataScope, withScope } from '../records/data-scope.js';
import { type DataServices, writing } from '../records/handlers/context.js';
import { storeUnavailable } from '../store/store.js';
import { DEFAULT_TENANT } from '../store/tenant-table.js';
import { decodeText } from '../values/decode-text.js';
import { ANONYMOUS, handlerContext } from './handler-context.js';
import type { ModuleAnswer, ModuleCall, ModuleHandler, RowgateModule } from './module.js';
import type { Modules } from './modules.js';

type Services = DataServices & Pick<AccessServices, 'gate' | 'store'> & { modules: Modules };
type AnyOperations = Record<string, OperationTypes>;
type Operation = { operationId?: string; 'x-transaction'?: string };
type AnyCall = Call<OperationTypes, Caller>;

export function documentOf({ name, api }: RowgateModule): object {
  const document = api?.document instanceof URL ? parse(decodeText(readFileSync(api.document))) : api?.document;
  const base = `/api/${name}/v1`;
  if (document?.servers?.[0]?.url !== base) throw new Error(`Its document's first server must be ${base}.`);
  return document;
}

/** Serves a module's document behind the same gate as Rowgate's own, to the tenants that have it active. */
export function createModuleApi(module: RowgateModule, services: Services): Promise<Api<Caller>> {
  const { gate, store, tenants, modules } = services;

  /** A public operation acts for the default tenant. */
  async function anonymous(): Promise<Caller> {
    const tenant = (await store.tenants.find({ name: DEFAULT_TENANT }).catch(storeUnavailable)) ?? storeUnavailable();
    return { ...callerFor({ membership: { tenant, role: 'viewer' } }), key: ANONYMOUS };
  }

  const moduleGate: Gate<Caller> = {
    async admit(request, policy) {
      const caller =
        (await gate.admit(request, { ...policy, features: [...policy.features, module.name] })) ?? (await anonymous());
      const stored = tenantOf(caller);
      const status = modules.statusOf(module.name, await (await tenants.of(stored)).schema.current(), stored.modules);
      if (status === 'active') return caller;
      if (status === 'needs-upgrade')
        throw new Problem('service-unavailable', `The module ${module.name} must be upgraded first.`);
      throw new Problem('feature-disabled', `The module ${module.name} is not active.`);
    },
  };

  const document = documentOf(module);
  const inSteps = operationsInSteps(document);

  const adapt = (id: string, handler: ModuleHandler) => (call: AnyCall) => {
    const { caller, request, path, query, headers, body } = call as AnyCall & { caller: Caller };
    const visit = { caller, request, startedAt: performance.now() };
    const run = async (scope: DataScope): Promise<ModuleAnswer> =>
      handler({ path, query, headers, body } as ModuleCall, handlerContext(scope, visit));
    if (isRead(request) || inSteps.has(id)) return withScope(tenants, caller, run);
    return writing(services, { caller, request, headers: caller.key === ANONYMOUS ? {} : headers }, (scope) =>
      scope.session.transaction((session) => run({ ...scope, session, mayRollBack: true })),
    );
  };

  const handlers = Object.entries(module.api?.handlers ?? {}).map(([id, handler]) => [id, adapt(id, handler)]);
  return createApi<AnyOperations, Caller>(
    document,
    Object.fromEntries(handlers) as Handlers<AnyOperations, Caller>,
    moduleGate,
  );
}

/** Those whose handlers make their own transactions. */
function operationsInSteps({ paths = {} }: { paths?: Record<string, Record<string, Operation | null>> }) {
  const operations = Object.values(paths).flatMap((item) => Object.values(item));
  return new Set(operations.flatMap((own) => (own?.['x-transaction'] === 'handler' ? [own.operationId] : [])));
}
