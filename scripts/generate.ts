// Writes generated/ from openapi/. With --check it writes nothing, and fails if generated/ is out of date.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createClient } from '@hey-api/openapi-ts';
import { parse } from 'yaml';

type Document = {
  openapi: string;
  servers: [{ url: string }];
  security: unknown;
  paths: Record<string, Record<string, { operationId: string; 'x-access': unknown; 'x-file'?: boolean }>>;
  components?: Record<string, Record<string, unknown>>;
};

const HEADER = '// Generated from openapi/ by `npm run generate`. Do not edit.\n\n';

function bundle(name: string, file: string): Document {
  execFileSync(process.execPath, ['node_modules/@redocly/cli/bin/cli.js', 'bundle', name, '--output', file], {
    env: { ...process.env, REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' },
    stdio: 'pipe',
  });
  return JSON.parse(readFileSync(file, 'utf8'));
}

/** One document with whole paths, so that one client and one base URL reach every operation. */
function joinDocuments(documents: Document[]) {
  const paths: Record<string, unknown> = {};
  const components: Record<string, Record<string, unknown>> = {};
  for (const document of documents) {
    const base = document.servers[0].url.replace(/\/$/, '');
    for (const [path, item] of Object.entries(document.paths)) {
      const operations = Object.entries(item).map(([method, own]) => [method, { security: document.security, ...own }]);
      paths[base + path] = Object.fromEntries(operations);
    }
    for (const [section, parts] of Object.entries(document.components ?? {})) {
      for (const [name, part] of Object.entries(parts)) {
        const earlier = components[section]?.[name];
        if (earlier && JSON.stringify(earlier) !== JSON.stringify(part)) {
          throw new Error(`Two documents define components.${section}.${name} differently.`);
        }
      }
      components[section] = { ...components[section], ...parts };
    }
  }
  return { openapi: '3.1.0', info: { title: 'Rowgate', version: '1' }, paths, components };
}

const capitalise = (name: string) => name.charAt(0).toUpperCase() + name.slice(1);

/** Maps each operation id to its request and responses, which is what handlers are typed from. */
function operationTypes(name: string, document: Document): string {
  const members = Object.values(document.paths)
    .flatMap((item) => Object.values(item))
    .map(({ operationId: id, 'x-access': access, 'x-file': givesFile }) => {
      const type = `types.${capitalise(id)}`;
      return `  ${id}: { request: ${type}Data; responses: ${type}Responses; isPublic: ${access === 'public'}${givesFile ? '; givesFile: true' : ''} };\n`;
    });
  return `export type ${capitalise(name)}Operations = {\n${members.join('')}};\n`;
}

async function generate(folder: string): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'openapi'), { recursive: true });
  const names = Object.keys(parse(readFileSync('redocly.yaml', 'utf8')).apis);
  const documents = new Map(names.map((name) => [name, bundle(name, join(folder, 'openapi', `${name}.json`))]));

  await createClient({
    input: joinDocuments([...documents.values()]),
    output: { path: join(folder, 'api'), importFileExtension: '.js' },
    plugins: ['@hey-api/typescript', '@hey-api/client-fetch', '@hey-api/sdk', 'zod'],
    logs: { level: 'silent', file: false },
  });

  const types = [...documents].map(([name, document]) => operationTypes(name, document));
  writeFileSync(
    join(folder, 'operations.ts'),
    `${HEADER}import type * as types from './api/types.gen.js';\n\n${types.join('\n')}`,
  );
}

if (process.argv.includes('--check')) {
  const folder = mkdtempSync(join(tmpdir(), 'rowgate-generated-'));
  await generate(folder);
  const { status } = spawnSync('git', ['--no-pager', 'diff', '--no-index', '--stat', 'generated', folder], {
    stdio: 'inherit',
  });
  rmSync(folder, { recursive: true });
  console.log(status === 0 ? 'generated/ is current.' : 'generated/ is out of date: run `npm run generate`.');
  process.exitCode = status === 0 ? 0 : 1;
} else {
  await generate('generated');
}
