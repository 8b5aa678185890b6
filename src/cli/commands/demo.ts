import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { callerFor } from '../../access/caller.js';
import { createDemoDatabase } from '../../demo/create-demo-database.js';
import { parseAddress } from '../../dialects/address.js';
import { PublicModule } from '../../reports/library.js';
import { setUpDemoLogistics } from '../demo-logistics.js';
import { admitDemoOperator } from '../demo-operator.js';
import { setUpDemoSync } from '../demo-sync.js';
import { runUntilStopped } from '../run-until-stopped.js';
import { completeSettings, type Flags, loadSettings } from '../settings.js';
import { commandLineCaller } from '../with-store.js';

/** Not the default store: the token that the demo prints must not open a real database served from the same folder. */
const DEMO_STORE = '.rowgate/demo-store.db';
const DEMO_CHART = 'monthly-expense-vs-payment';

export async function demo(flags: Flags): Promise<void> {
  const store = String(flags.store ?? (process.env.ROWGATE_STORE || DEMO_STORE));
  const address = parseAddress(store);
  const database = join(dirname(address.engine === 'sqlite' ? address.file : DEMO_STORE), 'demo.sqlite');
  if (!existsSync(database)) createDemoDatabase(database);

  // Most of the user's settings are about another database.
  const { host, port, secret, ip_rate_limit } = loadSettings(flags, process.env);
  const log_level = process.env.ROWGATE_LOG_LEVEL || 'warn';
  const settings = completeSettings({
    profile: 'perfex',
    database,
    store,
    host,
    port,
    secret,
    ip_rate_limit,
    log_level,
    reports: [new PublicModule('perfex')],
  });
  await runUntilStopped(settings, async ({ url, store, accounts, issuer, atStart }) => {
    const { user, password } = await admitDemoOperator(store, accounts);
    // The token is the demo operator's, so that it ends with them.
    const { membership } = await commandLineCaller(store);
    const { token: secret } = await issuer.issue(callerFor({ user, membership }), { name: 'demo', scopes: ['*'] });
    const isOff = (module: string) =>
      atStart.modules.some(({ name, status }) => name === module && status === 'inactive');
    if (!isOff('sync')) await setUpDemoSync(url, secret);
    const tracking = isOff('logistics') ? undefined : await setUpDemoLogistics(url, secret);
    return [
      `Open the console, signed in:\n  ${url}/console#/sign-in/${user.email}/${password}\n`,
      `Token, which may read and write the demo:\n  ${secret}\n`,
      'Try it:',
      `  curl -H "Authorization: Bearer ${secret}" "${url}/api/v1/invoices?sort=-date&per_page=3&fields=id,date,total,status"`,
      `\nA chart, to open or to put in an iframe:\n  ${url}/embed/report/${DEMO_CHART}`,
      ...(tracking ? [`\nA parcel's public tracking page:\n  ${url}${tracking}`] : []),
    ].join('\n');
  });
}
