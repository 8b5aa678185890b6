// Mistreats the built server, and fails if anything is lost. `--part` runs one drill alone.
import { Command, Option } from 'commander';
import { wholeNumber } from '../bench/options.js';
import { withCleanup } from '../support/cleanup.js';
import { drillNodes } from './nodes/drill-nodes.js';
import { drillWebhooks } from './webhooks.js';

const parts = { webhooks: drillWebhooks, nodes: drillNodes };
const { part, limit } = new Command('npm run drill --')
  .addOption(new Option('--part <name>', 'run one drill alone').choices(Object.keys(parts)))
  .option('--limit <seconds>', 'when a drill gives up. A busy machine needs longer', wholeNumber(10, 3600), 90)
  .parse()
  .opts();

await withCleanup(async (cleanup) => {
  for (const [name, run] of Object.entries(parts)) {
    if ((part ?? name) === name) await run(cleanup, limit * 1000);
    await cleanup.run();
  }
});
