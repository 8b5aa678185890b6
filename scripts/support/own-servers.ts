import { execFile, type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Cleanup } from './cleanup.js';

const outputOf = async (program: string, args: string[], options: object = {}) =>
  (await promisify(execFile)(program, args, options)).stdout.trim();

/** A server on loopback that a script has to itself, and so may stop. */
export interface OwnServer {
  url: string;
  start(): Promise<void>;
  /** Without letting it finish or save anything. */
  crash(): Promise<void>;
  signal(name: NodeJS.Signals): void;
}

export async function startOwnRedis(cleanup: Cleanup, moreArgs: string[] = []): Promise<OwnServer> {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', ...moreArgs];
  const options = { cwd: cleanup.scratchFolder() };
  const command = { program: 'redis-server', args, options, ready: /Ready to accept/, crashBy: 'SIGKILL' } as const;
  return startOwn(`redis://127.0.0.1:${port}`, command, cleanup);
}

/** Its URL names no database. */
export async function startOwnPostgres(cleanup: Cleanup): Promise<OwnServer> {
  const programs = await outputOf('pg_config', ['--bindir']).catch(() => {
    throw new Error("This needs PostgreSQL's server programs, and pg_config on the PATH to find them.");
  });
  const cwd = cleanup.scratchFolder();
  // PostgreSQL does not run as root.
  const idOf = async (flag: string) => Number(await outputOf('id', [flag, 'nobody']));
  const user = process.getuid?.() === 0 ? { uid: await idOf('-u'), gid: await idOf('-g') } : undefined;
  if (user) chownSync(cwd, user.uid, user.gid);
  const options = { cwd, env: { LC_ALL: 'C' }, ...user };
  await outputOf(join(programs, 'initdb'), ['-D', 'data', '-U', 'drill', '-A', 'trust', '-E', 'UTF8', '-N'], options);
  const port = await freePort();
  const args = ['-D', 'data', '-h', '127.0.0.1', '-p', `${port}`, '-k', ''];
  const ready = /ready to accept connections/;
  const command = { program: join(programs, 'postgres'), args, options, ready, crashBy: 'SIGQUIT' } as const;
  return startOwn(`postgres://drill@127.0.0.1:${port}`, command, cleanup);
}

interface Command {
  program: string;
  args: string[];
  options: SpawnOptions;
  ready: RegExp;
  crashBy: NodeJS.Signals;
}

async function startOwn(url: string, { program, args, options, ready, crashBy }: Command, cleanup: Cleanup) {
  let running: { child: ReturnType<typeof spawn>; ended: Promise<unknown> } | undefined;
  const server: OwnServer = {
    url,
    start: () =>
      new Promise((resolve, reject) => {
        const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
        let output = '';
        const read = (text: Buffer) => {
          output = output.slice(-2000) + text;
          if (ready.test(output)) resolve();
        };
        child.stdout?.on('data', read);
        child.stderr?.on('data', read);
        const fail = (error: unknown) => reject(new Error(`${program} did not start. ${output || error}`));
        running = { child, ended: once(child, 'exit').then(fail, fail) };
      }),
    signal: (name) => void running?.child.kill(name),
    async crash() {
      server.signal(crashBy);
      await running?.ended;
    },
  };
  cleanup.add(server.crash);
  await server.start();
  return server;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
