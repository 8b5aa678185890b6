// Installs Rowgate outside the checkout, as a user would, and uses it: from `npm pack` of the work tree, with --git also
// from the git URL of the last commit. With --full, it does both, and each fetches or compiles better-sqlite3 for itself.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { checkInstalled } from './package-check/check-installed.js';
import { reuseBuiltAddon } from './package-check/reuse-built-addon.js';
import { npm } from './package-check/run.js';
import { ROOT } from './setup/paths.js';
import { withCleanup } from './support/cleanup.js';

const { full, git } = parseArgs({ options: { full: { type: 'boolean' }, git: { type: 'boolean' } } }).values;

await withCleanup(async (cleanup) => {
  const folder = cleanup.scratchFolder();
  const addonVariables = full ? {} : await reuseBuiltAddon(folder, cleanup);
  const [{ filename }] = JSON.parse(await npm(['pack', '--json', '--pack-destination', folder], ROOT, cleanup));
  const sources = {
    'npm pack': join(folder, filename),
    ...((git || full) && { 'a git URL': `git+${pathToFileURL(ROOT)}`.replace(/\/$/, '') }),
  };

  for (const [name, source] of Object.entries(sources)) {
    const startedAt = performance.now();
    const project = cleanup.scratchFolder();
    writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
    await npm(['install', '--prefer-offline', '--no-audit', source], project, cleanup, addonVariables);
    await checkInstalled(project, cleanup);
    const seconds = Math.round((performance.now() - startedAt) / 1000);
    console.log(`Installed from ${name}, Rowgate serves a database and its client reads it (${seconds} s).`);
  }
});
