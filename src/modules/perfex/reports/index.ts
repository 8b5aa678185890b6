import { CASH_REPORTS } from './cash.js';
import { INVOICE_REPORTS } from './invoices.js';
import { PROJECT_REPORTS } from './projects.js';
import { TICKET_REPORTS } from './tickets.js';
import { TIME_REPORTS } from './time.js';

export const REPORTS = [...INVOICE_REPORTS, ...CASH_REPORTS, ...PROJECT_REPORTS, ...TIME_REPORTS, ...TICKET_REPORTS];
