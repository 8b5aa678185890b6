import type { ModuleInfo } from '../../generated/api/types.gen.js';
import { attributing } from '../access/attribution.js';
import { replicaLog } from '../access/replica.js';
import { withoutSimulatedChanges } from '../access/sandbox-answers.js';
import type { AccessServices } from '../access/services.js';
import type { Tenant } from '../access/tenant.js';
import { createAdminApi } from '../admin/admin-api.js';
import { AuditLog } from '../audit/audit-log.js';
import { Metrics, type MetricsSnapshot } from '../audit/metrics.js';
import { createAuthApi } from '../auth/auth-api.js';
import type { Catalog } from '../catalog/catalog.js';
import { createConsoleApi } from '../console/console-api.js';
import { createDescribeApi } from '../describe/describe-api.js';
import { createEmbedApi } from '../embed/embed-api.js';
import { createModuleApi } from '../extensions/module-api.js';
import { moduleJobKinds } from '../extensions/module-jobs.js';
import { Schedules } from '../extensions/schedules.js';
import { graphqlHandler } from '../graphql/handler.js';
import { createApp } from '../http/app.js';
import type { Logger } from '../http/logger.js';
import { MemoryBudget } from '../http/memory-budget.js';
import { Overload } from '../http/overload.js';
import { problemReplier } from '../http/problem-reply.js';
import { type Limiter, memoryLimiter, RateCounter } from '../http/rate-counter.js';
import { listen } from '../http/server.js';
import { Shield } from '../http/shield.js';
import { jobHandlers } from '../jobs/job-handlers.js';
import { JobRunner } from '../jobs/job-runner.js';
import { Jobs } from '../jobs/jobs.js';
import { mcpHandler } from '../mcp/handler.js';
import { createPresenceApi } from '../presence/presence-api.js';
import { SetupError } from '../problems/setup-error.js';
import { createDataApi } from '../records/data-api.js';
import { Idempotency } from '../records/idempotency.js';
import { reportExportJob } from '../reports/export-job.js';
import { reportAdminHandlers } from '../reports/handlers/admin-handlers.js';
import { reportHandlers } from '../reports/handlers/data-handlers.js';
import { ReportLibrary } from '../reports/library.js';
import { Reports } from '../reports/reports.js';
import { createSiteApi } from '../site/site-api.js';
import { openStore } from '../store/store.js';
import { DEFAULT_TENANT } from '../store/tenant-table.js';
import { createSystemApi } from '../system/system-api.js';
import { listFileHandlers } from '../transfer/export/list-handlers.js';
import { importHandlers } from '../transfer/import/import-handlers.js';
import { importJob } from '../transfer/import/import-job.js';
import { parseNetworks } from '../values/networks.js';
import { webhookHandlers } from '../webhooks/admin-handlers.js';
import { Webhooks } from '../webhooks/webhooks.js';
import { composeAccess } from './compose-access.js';
import { openDefaultTenant } from './open-default-tenant.js';
import { openLimiter } from './open-limiter.js';
import { openModules } from './open-modules.js';
import type { Settings } from './settings.js';

export interface RunningServer extends AccessServices {
  url: string;
  /** The default one. */
  tenant: Tenant;
  /** What the default tenant had. */
  atStart: { catalog: Catalog; modules: ModuleInfo[] };
  audit: AuditLog;
  jobs: Jobs;
  schedules: Schedules;
  metrics: Metrics;
  /** Lets requests that are under way finish, then closes every connection. */
  stop(): Promise<void>;
}

/** What a worker shares with the others behind its port. */
export interface Siblings {
  limiter: Limiter;
  gatherMetrics(): Promise<MetricsSnapshot[]>;
  /** Has them all drop what they remember of callers. */
  forget(): Promise<void>;
}

/** The composition root: the one place that makes the long-lived parts and hands them to each other. */
export async function startServer(
  settings: Settings,
  logger: Logger,
  givenCounter?: RateCounter,
  siblings?: Siblings,
): Promise<RunningServer> {
  const closers: (() => Promise<void>)[] = [];
  async function stop(): Promise<void> {
    for (const close of closers.splice(0).reverse()) await close();
  }

  try {
    const modules = await openModules(settings, (module, error) => logger.error({ module, error }, 'a module failed'));
    const tenant = await openDefaultTenant(settings, modules, {
      onReplicaChange: replicaLog(logger),
      onChange({ resources, settingFaults }) {
        logger.info({ resources: resources.size }, 'the catalog changed');
        for (const fault of settingFaults) logger.warn(fault);
      },
    });
    closers.push(() => tenant.close());
    const store = await openStore(settings.store);
    closers.push(() => store.close());

    const states = (await store.tenants.find({ name: DEFAULT_TENANT }))?.modules ?? {};
    const atStart = {
      catalog: await tenant.catalog(states),
      modules: modules.describe(await tenant.schema.current(), states),
    };
    const [settingFault] = atStart.catalog.settingFaults;
    if (settingFault) throw new SetupError(settingFault);
    const { profile } = settings;
    const demanded = atStart.modules.find(({ name }) => name === profile);
    // Serving without it would expose what it hides.
    if (demanded && demanded.status !== 'active') {
      throw new SetupError(
        `The profile is ${profile}, but that module is ${demanded.status}. Run \`rowgate module activate ${profile}\`.`,
      );
    }

    const { limiter, close } = await openLimiter(settings.redis, siblings?.limiter ?? memoryLimiter(), store, logger);
    const counter = givenCounter ?? new RateCounter(limiter);
    const overload = new Overload(settings);
    closers.push(close, () => overload.close());

    const { access, origins } = await composeAccess(settings, {
      store,
      defaultTenant: tenant,
      modules,
      counter,
      logger,
      tellOtherWorkers: siblings?.forget,
    });
    const audit = new AuditLog(store, settings.audit_retention_days, logger);
    closers.push(
      () => access.tenants.close(),
      () => audit.close(),
    );
    void audit.purge();

    const metrics = new Metrics(siblings?.gatherMetrics);
    const idempotency = new Idempotency(logger);
    const reports = new Reports(new ReportLibrary(store, access.tenants, modules, settings.reports), settings, logger);
    const jobs = new Jobs(store.jobs);
    const services = { ...access, reports, jobs, settings, logger };
    const webhooks = new Webhooks({ ...services, modules, metrics });
    const withRoutes = [...modules.loaded.values()].filter((module) => module.api);
    const toProblemReply = problemReplier(logger, settings.public_url);
    const app = createApp({
      overload,
      memory: new MemoryBudget(settings.memory_budget_mb),
      shield: new Shield(counter, origins, settings.ip_rate_limit),
      apis: attributing(access, [
        await createDataApi(access, idempotency, toProblemReply, (own) => {
          const all = { ...services, ...own };
          return {
            ...graphqlHandler(all),
            ...mcpHandler(all),
            ...listFileHandlers(all),
            ...reportHandlers(all),
            ...jobHandlers(all),
            ...importHandlers(all),
          };
        }),
        await createEmbedApi(services),
        await createDescribeApi(services, settings),
        await createSiteApi(access, settings),
        await createConsoleApi(access),
        await createPresenceApi(access),
        await createAuthApi({ ...access, audit, modules, registrationIsOpen: settings.registration }),
        await createAdminApi(
          { ...access, audit, modules, logger },
          { ...reportAdminHandlers(services), ...webhookHandlers(webhooks) },
        ),
        await createSystemApi(access, metrics),
        ...(await Promise.all(
          withRoutes.map((module) => createModuleApi(module, { ...services, idempotency, modules, toProblemReply })),
        )),
      ]),
      observers: [withoutSimulatedChanges(audit), metrics],
      logger,
      toProblemReply,
      bodyLimitKb: settings.body_limit_kb,
      proxies: parseNetworks(settings.trusted_proxies),
      isAlwaysSecure: settings.public_url?.startsWith('https:') ?? false,
    });
    const listener = await listen(app, {
      host: settings.host,
      port: settings.port,
      toProblemReply,
      stopGraceMs: (settings.statement_timeout_seconds + 1) * 1000,
      onConnection: () => overload.connections.noteConnection(),
      requestTimeoutMs: settings.request_timeout_seconds * 1000,
    });
    const runner = new JobRunner(jobs, services, {
      kinds: [reportExportJob(services), importJob(services), ...moduleJobKinds({ ...services, modules })],
      concurrency: settings.maintenance ? 0 : settings.job_concurrency,
    });
    runner.start();
    webhooks.start();
    closers.push(() => webhooks.stop());
    const schedules = new Schedules({ ...services, modules });
    schedules.start();
    closers.push(() => schedules.stop());
    closers.push(async () => {
      jobs.close();
      await Promise.all([listener.stop(), runner.stop()]);
    });
    return { ...access, url: listener.url, tenant, atStart, audit, jobs, schedules, metrics, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
