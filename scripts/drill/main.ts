// Mistreats the built server, and fails if anything is lost. `--part` runs one drill alone.
import { Command, Option } from 'commander';
import { withCleanup } from '../support/cleanup.js';
import { drillWebhooks } from './webhooks.js';

const parts = { webhooks: drillWebhooks };
const { part } = new Command('npm run drill --')
  .addOption(new Option('--part <name>', 'run one drill alone').choices(Object.keys(parts)))
  .parse()
  .opts();

await withCleanup(async (cleanup) => {
  for (const [name, run] of Object.entries(parts)) {
    if ((part ?? name) === name) await run(cleanup);
    await cleanup.run();
  }
});
