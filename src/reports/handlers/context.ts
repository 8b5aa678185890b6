import type { RequestLimits } from '../../access/request-limits.js';
import type { Tenants } from '../../access/tenants.js';
import type { Jobs } from '../../jobs/jobs.js';
import type { Store } from '../../store/store.js';
import type { Reports } from '../reports.js';

export interface ReportServices {
  tenants: Tenants;
  store: Store;
  reports: Reports;
  limits: RequestLimits;
  jobs: Jobs;
}
