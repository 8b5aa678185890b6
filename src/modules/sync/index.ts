import type { RowgateModule } from '../../extensions/module.js';

export const sync: RowgateModule = { name: 'sync', version: '1.0.0' };
