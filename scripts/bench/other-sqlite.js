// Loaded ahead of Rowgate when it runs on the peers' Node, for which the installed better-sqlite3 was not compiled.
import { join } from 'node:path';

const BINARY = join(process.env.SQLITE_FOLDER, 'node_modules/better-sqlite3/build/Release/better_sqlite3.node');

const { dlopen } = process;
process.dlopen = (module, file, ...flags) =>
  dlopen(module, file.endsWith('better_sqlite3.node') ? BINARY : file, ...flags);
