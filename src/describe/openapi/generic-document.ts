import data from '../../../generated/openapi/data.json' with { type: 'json' };
import { type Caller, holds, tenantOf } from '../../access/caller.js';
import { type Document, type Operation, type Route, routesOf } from './document.js';

/** An operation of openapi/data.yaml, with what the gate asks of its caller. */
export interface GenericRoute extends Route {
  scopes: readonly string[];
  features: readonly string[];
}

type Terms = { 'x-access': { scopes: string[] }; 'x-features'?: string[] };

/** Its examples are about another database, and a tool would fill its forms with them. */
export const GENERIC: Document = JSON.parse(JSON.stringify(data), (key, value) =>
  key === 'example' && !value?.query ? undefined : value,
);

/** MCP has its own way to describe itself. */
export const GENERIC_ROUTES: readonly GenericRoute[] = routesOf(GENERIC)
  .filter(({ path }) => path !== '/mcp')
  .map(({ path, method, operation }) => {
    const { 'x-access': access, 'x-features': features = [] } = operation as Operation & Terms;
    const standard = Object.fromEntries(Object.entries(operation).filter(([key]) => !key.startsWith('x-')));
    return { path, method, operation: standard as Operation, scopes: access.scopes, features };
  });

export function isOpenTo(caller: Caller, { scopes, features }: GenericRoute): boolean {
  const switches: Record<string, boolean | undefined> = tenantOf(caller).settings.features ?? {};
  return scopes.every((scope) => holds(caller, scope)) && features.every((feature) => switches[feature] !== false);
}

export function isAboutOneResource({ path }: Route): boolean {
  return path.startsWith('/{resource}');
}

export function isAboutOneReport({ path }: Route): boolean {
  return path.startsWith('/reports/{slug}');
}
