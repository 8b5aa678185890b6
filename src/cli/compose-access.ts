import { AccessGate } from '../access/access-gate.js';
import { Accounts } from '../access/accounts.js';
import { Authenticator } from '../access/authenticator.js';
import { CookieLogin } from '../access/cookie-login.js';
import { Directory } from '../access/directory.js';
import { RequestLimits } from '../access/request-limits.js';
import type { AccessServices } from '../access/services.js';
import type { Tenant } from '../access/tenant.js';
import { Tenants } from '../access/tenants.js';
import { coversPage } from '../access/tokens/domains.js';
import { TokenIssuer } from '../access/tokens/token-issuer.js';
import type { Modules } from '../extensions/modules.js';
import type { Logger } from '../http/logger.js';
import { Origins } from '../http/origins.js';
import type { RateCounter } from '../http/rate-counter.js';
import type { Store } from '../store/store.js';
import { unlockStore } from '../store/unlock.js';
import { queueMemberEvent } from '../webhooks/member-events.js';
import { tenantOptions } from './open-default-tenant.js';
import type { Settings } from './settings.js';

interface Foundations {
  store: Store;
  defaultTenant: Tenant;
  modules: Modules;
  counter: RateCounter;
  logger: Logger;
  tellOtherWorkers?(): Promise<void>;
}

/** The part of the composition root that says who may do what. */
export async function composeAccess(
  settings: Settings,
  { store, defaultTenant, modules, counter, logger, tellOtherWorkers }: Foundations,
) {
  const box = await unlockStore(store, settings.store, settings.secret);
  const directory = new Directory(store, tellOtherWorkers);
  const origins = new Origins(settings, async (origin) => coversPage(await directory.allowedDomains(), origin));
  const cookies = new CookieLogin(store.sessions, origins, settings.cookie_domain);
  const limits = new RequestLimits(counter, settings);
  const access: AccessServices = {
    store,
    box,
    directory,
    cookies,
    limits,
    accounts: new Accounts(store, queueMemberEvent),
    issuer: new TokenIssuer(store, box, settings, modules.scopes),
    tenants: new Tenants(defaultTenant, settings, tenantOptions(settings, modules).profilesFor, box, logger),
    gate: new AccessGate(new Authenticator(directory, cookies, box), limits, settings.maintenance),
  };
  return { access, origins };
}
