// Measures the built server. `npm run bench -- --help` lists the flags; `--part` runs one part alone.
import { withCleanup } from '../support/cleanup.js';
import { describeMachine } from './describe-machine.js';
import { benchExport } from './export.js';
import { benchImports } from './imports.js';
import { readOptions } from './options.js';
import { benchPaging } from './paging.js';
import { benchThroughput } from './throughput.js';
import { benchWebhooks } from './webhooks.js';
import { benchWideSchema } from './wide-schema.js';

const options = readOptions();

await withCleanup(async (cleanup) => {
  console.log(await describeMachine());
  const parts = {
    throughput: () => benchThroughput(options, cleanup),
    paging: () => benchPaging(options, cleanup),
    export: () => benchExport(options, cleanup),
    imports: () => benchImports(options, cleanup),
    wide: () => benchWideSchema(cleanup),
    webhooks: () => benchWebhooks(cleanup),
  };
  for (const [name, run] of Object.entries(parts)) {
    if ((options.part ?? name) === name) await run();
    await cleanup.run();
  }
});
