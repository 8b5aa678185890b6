import { readdirSync, readFileSync } from 'node:fs';

/** One for each folder here. `npm run baseline` writes them. */
export const BASELINES = readdirSync(new URL('.', import.meta.url), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => ({
    version: name,
    read: (file) => readFileSync(new URL(`${name}/${file}`, import.meta.url), 'utf8'),
  }));
