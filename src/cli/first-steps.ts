import type { Settings } from './settings.js';
import type { RunningServer } from './start-server.js';

export interface ServeHints {
  /** The flags with which another command finds the same store. */
  sameStore: string;
  /** Said in place of the usual steps. `{url}` stands for the server's address. */
  text?: string;
}

/** What is still to do on a new server. It makes a set-up link where there is no user. */
export async function firstSteps(
  { url, store, accounts }: RunningServer,
  settings: Settings,
  { sameStore, text }: ServeHints,
): Promise<string> {
  if (text !== undefined) return text.replaceAll('{url}', settings.public_url ?? url);
  const steps: string[] = [];
  if ((await store.tokens.countActive({})) === 0) {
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
}
