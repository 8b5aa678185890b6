export * from '../../generated/api/index.js';
export { createRowgate, type Rowgate, type RowgateOptions } from './create-rowgate.js';
export { csvList, type KeyPart, recordId } from './csv.js';
export type { Download, DownloadInput, ReportDownloadInput } from './downloads.js';
export type { ListInput } from './paging.js';
export type { NotModified, Reply } from './reply.js';
export type { RetryOptions } from './retry-delay.js';
export { RowgateError } from './rowgate-error.js';
export { UnfinishedJobError } from './wait-for-job.js';
