import { type Caller, holds, tenantOf } from '../access/caller.js';
import { hasFault } from '../dialects/database-error.js';
import type { ApiRequest } from '../http/api-request.js';
import { Problem } from '../problems/problem.js';
import type { ListPlan } from '../query/list-plan.js';
import type { DataScope } from '../records/data-scope.js';
import { wholeTables } from '../records/extended/module-context.js';
import { pageBody } from '../records/handlers/page-body.js';
import { CallerRecords } from './caller-records.js';
import type { Failure, HandlerContext } from './handler.js';

/** The key of whoever calls a public operation. */
export const ANONYMOUS = 'anonymous';

interface Visit {
  caller: Caller;
  request: ApiRequest;
  startedAt: number;
}

export function handlerContext(scope: DataScope, visit: Visit): HandlerContext {
  const { caller, request, startedAt } = visit;
  const isAnonymous = caller.key === ANONYMOUS;
  return {
    ...scope.moduleContext(scope),
    tables: wholeTables(scope),
    caller: {
      tenantId: tenantOf(caller).id,
      userId: caller.user?.id,
      tokenId: caller.token?.id,
      isLimited: caller.grant.layers.length > 0,
      holds: (name) => !isAnonymous && holds(caller, name),
    },
    records: new CallerRecords(scope, () => {
      if (isAnonymous) throw new Error('A public operation has no caller whose records it could use.');
      return scope.view;
    }),
    notFound(detail) {
      throw new Problem('not-found', detail);
    },
    problem: (code, detail, errors) =>
      new Problem(code, detail, { errors, headers: code === 'service-unavailable' ? { 'Retry-After': '1' } : {} }),

    async attempt(work, { source = scope.source } = {}) {
      try {
        const value = await scope.session.transaction((session) =>
          work(handlerContext({ ...scope, session, source, mayRollBack: true }, visit)),
        );
        return { value };
      } catch (error) {
        if (error instanceof Problem) return { failure: failureOf(error) };
        throw error;
      }
    },

    page(data, { page, perPage, total }) {
      // There is no cursor here, but having one is how a page says that more follow.
      const result = { records: [], total, nextCursor: page * perPage < total ? '' : undefined };
      const { meta, links } = pageBody(request, { page, perPage } as ListPlan, result, startedAt);
      return { data, meta: { ...meta, next_cursor: null }, links };
    },
  };
}

function failureOf(problem: Problem): Failure {
  const { code, status, message, extras } = problem;
  const isTransient = status >= 500 || hasFault(problem, 'deadlock');
  return { code, status, detail: message, errors: extras.errors ?? {}, isTransient };
}
