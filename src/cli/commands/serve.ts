import { retireDemoOperator } from '../demo-operator.js';
import { runUntilStopped } from '../run-until-stopped.js';
import { type Flags, loadSettings } from '../settings.js';

export async function serve(flags: Flags): Promise<void> {
  const settings = loadSettings(flags, process.env);
  await retireDemoOperator(settings.store);
  await runUntilStopped(settings, async ({ url, store, accounts }) => {
    const steps: string[] = [];
    if ((await store.tokens.countActive({})) === 0) {
      const sameStore = `${flags.store ? ' --store <the same store>' : ''}${flags.config ? ` --config ${flags.config}` : ''}`;
      steps.push(
        `There is no token yet. Make one with:\n  rowgate token create --name first --scopes tables,write${sameStore}`,
      );
    }
    if (await accounts.needsSetup()) {
      const link = `${settings.public_url ?? url}/api/auth/setup#${await accounts.newSetupCode()}`;
      steps.push(
        `To make the first user, run \`rowgate user create\`, or open this within a day. It works once:\n  ${link}`,
      );
    }
    return steps.join('\n\n');
  });
}
