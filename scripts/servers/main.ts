import { Argument, program } from 'commander';
import { withCleanup } from '../support/cleanup.js';
import { startDatabase } from './database-servers.js';
import { install, SERVER_NAMES, type ServerName } from './programs.js';

program
  .name('npm run server --')
  .description("Starts database servers on scratch folders and free ports, and prints their administrators' URLs.")
  .addArgument(new Argument('[names...]', 'all of them, by default').choices(SERVER_NAMES))
  .option('--tls', 'offer TLS')
  .option('--install', 'only fetch those that come from conda-forge')
  .action((given: ServerName[], options: { tls?: boolean; install?: boolean }) =>
    withCleanup(async (cleanup) => {
      const names = given.length > 0 ? given : SERVER_NAMES;
      for (const name of names) await install(name);
      if (options.install) return;
      for (const name of names) {
        const { url, authority } = await startDatabase(name, cleanup, options);
        console.log(`${name}\t${url}${authority ? `\t${authority}` : ''}`);
      }
      console.error('Ctrl-C stops them, and removes their data.');
      await new Promise(() => {});
    }),
  );

await program.parseAsync().catch((error: Error) => program.error(error.message));
