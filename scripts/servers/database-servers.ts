import { randomBytes } from 'node:crypto';
import { chownSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Cleanup } from '../support/cleanup.js';
import { freePort, type OwnServer, startOwn } from './own-server.js';
import { outputOf, requireProgram, type ServerName } from './programs.js';

export interface ServerOptions {
  /** Offers TLS, with a certificate for 127.0.0.1. MySQL makes its own instead, which names no host. */
  tls?: boolean;
  /** PgBouncer takes every database's name for this one, and keeps a pool for each name. */
  onlyDatabase?: string;
}

/** Its URL is the administrator's, and names no database. */
export interface DatabaseServer extends OwnServer {
  /** The file of the authority that signed its certificate. */
  authority?: string;
  /** The server that a pooler stands in front of. */
  behind?: DatabaseServer;
}

/** Fewer than any client's own pool, so that every server connection is shared. */
const POOLED_CONNECTIONS = 2;

/** On an empty scratch folder and a free port of loopback, with the defaults that its makers give it. */
export async function startDatabase(name: ServerName, cleanup: Cleanup, options: ServerOptions = {}) {
  const program = requireProgram(name);
  const cwd = cleanup.scratchFolder();
  // None of them will run as root.
  const idOf = async (flag: string) => Number(await outputOf('id', [flag, 'nobody']));
  const user = process.getuid?.() === 0 ? { uid: await idOf('-u'), gid: await idOf('-g') } : undefined;
  if (user) chownSync(cwd, user.uid, user.gid);
  const spawning = { cwd, env: { LC_ALL: 'C', PATH: process.env.PATH }, ...user };
  const setup = { ...options, program, cleanup, spawning, password: randomBytes(12).toString('hex') };
  if (name === 'pgbouncer') return startPgBouncer(setup);
  return name.startsWith('postgres') ? startPostgres(setup) : startMysql(setup, name === 'mariadb');
}

interface Setup extends ServerOptions {
  program: string;
  cleanup: Cleanup;
  spawning: { cwd: string };
  password: string;
}

async function startMysql(setup: Setup, isMariaDb: boolean): Promise<DatabaseServer> {
  const { program, spawning, password, tls } = setup;
  const { cwd } = spawning;
  // Nothing here has to outlive the machine, and waiting for the disk would take most of a test's time.
  const common = [
    '--no-defaults',
    `--datadir=${cwd}/data`,
    `--tmpdir=${cwd}`,
    '--innodb-flush-log-at-trx-commit=0',
    '--innodb-doublewrite=0',
    ...(isMariaDb ? ['--debug-no-sync'] : ['--innodb-flush-method=nosync', '--sync-binlog=0']),
  ];
  if (isMariaDb) await outputOf('mariadb-install-db', [...common, '--skip-test-db'], spawning);
  else await outputOf(program, [...common, '--initialize-insecure'], spawning);

  const account = "admin@'%'";
  const accounts = [
    'DROP USER IF EXISTS root@localhost',
    `CREATE USER IF NOT EXISTS ${account} IDENTIFIED BY '${password}'`,
    `GRANT ALL ON *.* TO ${account} WITH GRANT OPTION`,
  ];
  writeFileSync(join(cwd, 'accounts.sql'), `${accounts.join(';\n')};\n`);
  const certificate = isMariaDb && tls ? await makeCertificate(setup) : undefined;
  const port = await freePort();
  const args = [
    ...common,
    `--init-file=${cwd}/accounts.sql`,
    `--socket=${cwd}/socket`,
    '--bind-address=127.0.0.1',
    `--port=${port}`,
    '--skip-name-resolve',
    ...(certificate ? [`--ssl-cert=${certificate}`, `--ssl-key=${cwd}/server.key`] : []),
    ...(isMariaDb ? [] : ['--mysqlx=OFF', ...(tls ? [] : ['--tls-version='])]),
  ];
  const command = { program, args, options: spawning, ready: /ready for connections/, crashBy: 'SIGKILL' } as const;
  const server = await startOwn(`mysql://admin:${password}@127.0.0.1:${port}`, command, setup.cleanup);
  return { ...server, authority: certificate ?? (tls ? join(cwd, 'data', 'ca.pem') : undefined) };
}

async function startPostgres(setup: Setup): Promise<DatabaseServer> {
  const { program, spawning, password } = setup;
  writeFileSync(join(spawning.cwd, 'password'), password);
  // This method asks for SCRAM wherever the password is stored for it, which from 14 it is by default.
  const login = ['-U', 'postgres', '--pwfile', 'password', '-A', /postgres-13/.test(program) ? 'md5' : 'scram-sha-256'];
  await outputOf(
    join(dirname(program), 'initdb'),
    ['-D', 'data', ...login, '-E', 'UTF8', '-N', '--locale=C.UTF-8'],
    spawning,
  );
  const authority = setup.tls ? await makeCertificate(setup) : undefined;
  const port = await freePort();
  const tls = authority ? ['-l', `--ssl_cert_file=${authority}`, `--ssl_key_file=${spawning.cwd}/server.key`] : [];
  const args = ['-D', 'data', '-h', '127.0.0.1', '-p', `${port}`, '-k', '', ...tls];
  const command = { program, args, options: spawning, ready: /ready to accept conn/, crashBy: 'SIGQUIT' } as const;
  const url = `postgres://postgres:${password}@127.0.0.1:${port}`;
  return { ...(await startOwn(url, command, setup.cleanup)), authority };
}

async function startPgBouncer(setup: Setup): Promise<DatabaseServer> {
  const { program, spawning, cleanup, onlyDatabase } = setup;
  const behind = await startDatabase('postgres-15', cleanup);
  const target = new URL(behind.url);
  const authority = setup.tls ? await makeCertificate(setup) : undefined;
  const port = await freePort();
  const settings = `
[databases]
* = host=127.0.0.1 port=${target.port} ${onlyDatabase ? `dbname=${onlyDatabase}` : ''}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
auth_user = ${target.username}
pool_mode = transaction
default_pool_size = ${POOLED_CONNECTIONS}
max_client_conn = 500
server_round_robin = 1
${authority ? `client_tls_sslmode = allow\nclient_tls_cert_file = ${authority}\nclient_tls_key_file = server.key` : ''}`;
  writeFileSync(join(spawning.cwd, 'pgbouncer.ini'), settings);
  writeFileSync(join(spawning.cwd, 'users.txt'), `"${target.username}" "${target.password}"\n`);
  const command = {
    program,
    args: ['pgbouncer.ini'],
    options: spawning,
    ready: /process up/,
    crashBy: 'SIGKILL' as const,
  };
  const server = await startOwn(Object.assign(target, { port }).href, command, cleanup);
  return { ...server, authority, behind };
}

/** Signed by itself, so it is its own authority. */
async function makeCertificate({ spawning }: Setup): Promise<string> {
  const key = ['-newkey', 'rsa:2048', '-nodes', '-keyout', 'server.key'];
  const names = ['-subj', '/CN=scratch server', '-addext', 'subjectAltName=IP:127.0.0.1'];
  await outputOf('openssl', ['req', '-x509', '-days', '30', ...key, ...names, '-out', 'server.pem'], spawning);
  return join(spawning.cwd, 'server.pem');
}
