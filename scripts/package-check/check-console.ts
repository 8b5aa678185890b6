import assert from 'node:assert/strict';

const ASSET = /="([^"]*\/assets\/[^"]+)"/g;
const CHUNK = /["'`](\.\/[\w.-]+\.js)["'`]/g;

/** Fetches the console's page, its style and main.js, and every chunk that those lead to. */
export async function checkConsole(url: string): Promise<void> {
  const addresses = new Set([`${url}/console`]);
  for (const address of addresses) {
    const response = await fetch(address);
    assert.equal(response.status, 200, address);
    const isScript = address.endsWith('.js');
    if (isScript) assert.match(response.headers.get('content-type') ?? '', /javascript/, address);
    for (const [, next = ''] of (await response.text()).matchAll(isScript ? CHUNK : ASSET))
      addresses.add(new URL(next, address).href);
  }
  for (const file of ['/main.js', '/style.css', '/overview-screen'])
    assert.ok(
      [...addresses].some((address) => address.includes(file)),
      `The console does not load ${file}.`,
    );
}
