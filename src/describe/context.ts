import type { DescribeOperations } from '../../generated/operations.js';
import type { Caller } from '../access/caller.js';
import type { Tenants } from '../access/tenants.js';
import type { ApiRequest } from '../http/api-request.js';
import type { Handlers } from '../http/handler.js';
import type { Reports } from '../reports/reports.js';

export type DescribeHandlers<Id extends keyof DescribeOperations> = Pick<Handlers<DescribeOperations, Caller>, Id>;

export interface DescribeServices {
  tenants: Tenants;
  reports: Reports;
  /** The address that a description tells its tool to call, with no slash at the end. */
  addressFor(request: ApiRequest): string;
}
