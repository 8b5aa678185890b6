import document from '../../../generated/openapi/logistics.json' with { type: 'json' };
import type { LogisticsOperations } from '../../../generated/operations.js';
import type { ModuleHandler, ModuleHandlers, RowgateModule } from '../../extensions/module.js';
import { branchHandlers } from './branch-handlers.js';
import { clientHandlers } from './client-handlers.js';
import { courierHandlers } from './courier-handlers.js';
import { invoiceHandlers } from './invoice-handlers.js';
import { markOverdue } from './invoice-steps.js';
import { forgetTenant, migrations } from './migrations.js';
import { rateHandlers } from './rate-handlers.js';
import { reportHandlers, reportJobs } from './report-handlers.js';
import { settingsHandlers } from './settings.js';
import { shipmentHandlers } from './shipment-handlers.js';
import { SERVED } from './tables.js';
import { trackingHandlers } from './tracking-handlers.js';

const handlers: ModuleHandlers<LogisticsOperations> = {
  ...shipmentHandlers,
  ...trackingHandlers,
  ...clientHandlers,
  ...invoiceHandlers,
  ...reportHandlers,
  ...settingsHandlers,
  ...branchHandlers,
  ...courierHandlers,
  ...rateHandlers,
};

/** A sandbox's made-up rows keep none of the module's rules. */
function outsideSandbox(handler: ModuleHandler): ModuleHandler {
  return (call, context) => {
    if (context.isSandbox) throw context.problem('forbidden', 'Logistics has no sandbox. Use a standard token.');
    return handler(call, context);
  };
}

export const logistics: RowgateModule = {
  name: 'logistics',
  version: '1.0.0',
  description: "A courier company's shipments, labels, public tracking, invoices and reports",
  scopes: [
    ...['shipments', 'clients', 'invoices'].flatMap((name) => [`logistics.${name}:read`, `logistics.${name}:write`]),
    'logistics.reports:read',
  ],
  events: [
    ...['created', 'status_changed', 'delivered', 'exception'].map((name) => `shipment.${name}`),
    ...['created', 'sent', 'paid', 'overdue'].map((name) => `invoice.${name}`),
  ],
  problems: { 'invalid-transition': { status: 422, title: 'Invalid Transition' } },
  migrations,
  forgetTenant,
  profile: () => ({
    tables: Object.fromEntries(SERVED.map(({ name }) => [name, { readOnly: true, adminRoleOnly: true }])),
  }),
  jobs: reportJobs,
  schedules: [markOverdue],
  api: {
    document,
    handlers: Object.fromEntries(Object.entries(handlers).map(([id, handler]) => [id, outsideSandbox(handler)])),
  },
};
