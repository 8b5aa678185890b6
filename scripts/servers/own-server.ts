import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import type { Cleanup } from '../support/cleanup.js';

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

interface Command {
  program: string;
  args: string[];
  options: SpawnOptions;
  ready: RegExp;
  crashBy: NodeJS.Signals;
}

export async function startOwn(url: string, { program, args, options, ready, crashBy }: Command, cleanup: Cleanup) {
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
  cleanup.addForExit(server.crash);
  await server.start();
  return server;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
