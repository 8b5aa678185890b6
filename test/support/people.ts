import { scryptSync } from 'node:crypto';
import { expect } from 'vitest';
import { httpClient } from './rowgate.js';

export const PASSWORD = 'correct horse battery';
export const EVERYTHING = { scopes: ['*', 'operator'] };

let accounts = 0;

// A stored hash names its own cost. At the real one, making a user and each sign-in would take 0.3 s of CPU.
const CHEAP_KEY = scryptSync(PASSWORD, Buffer.from('salt', 'base64url'), 32, { N: 16, r: 1, p: 1 });
const CHEAP_HASH = `$scrypt$ln=4,r=1,p=1$salt$${CHEAP_KEY.toString('base64url')}`;

/** A new user, who is a member of the default tenant unless `role` is null. */
export async function addUser({ server }, role, { tenant = 'default', operator = false } = {}) {
  const tenantId = (await server.store.tenants.find({ name: tenant })).id;
  const email = `user${++accounts}@example.com`;
  const id = await server.store.transaction(async (store) => {
    const account = { email, name: null, password_hash: CHEAP_HASH, operator, active: true };
    const user = await store.users.insert({ ...account, home_tenant_id: tenantId, created_at: Date.now() });
    if (role) await server.accounts.setRole(store, tenantId, user.id, role);
    return user.id;
  });
  return { id, email, password: PASSWORD };
}

export async function logIn({ url }, { email, password }, fields = {}, headers = {}) {
  const { body } = await httpClient(url).post('/api/auth/login', { email, password, ...fields }, headers);
  expect(body.data?.token, body.detail).toMatch(/^dba_/);
  return { ...httpClient(url, body.data.token), tokenId: body.data.id };
}

/** Makes a token through the API, as `maker`. */
export async function mint({ url }, maker, fields) {
  const { body } = await maker.post('/api/auth/tokens', { name: 'made', ...fields });
  expect(body.data?.token, body.detail).toMatch(/^dba_/);
  return { ...httpClient(url, body.data.token), tokenId: body.data.id, info: body.data };
}

/** A client that keeps cookies, and echoes the CSRF one as a single-page app does. */
export function browser({ url }) {
  const jar = new Map();
  async function send(method, path, body, headers) {
    const own = {
      Cookie: [...jar].map((pair) => pair.join('=')).join('; '),
      'X-XSRF-TOKEN': jar.get('XSRF-TOKEN') ?? '',
    };
    const response = await httpClient(url).send(method, path, body, { ...own, ...headers });
    for (const cookie of response.headers.getSetCookie()) jar.set(...cookie.split(';')[0].split('='));
    return response;
  }
  return {
    jar,
    send,
    get: (path, headers) => send('GET', path, undefined, headers),
    post: (path, body, headers) => send('POST', path, body, headers),
    async signIn({ email, password }) {
      await send('GET', '/api/auth/csrf-cookie');
      return send('POST', '/api/auth/session', { email, password });
    },
  };
}
