import { spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { startOwnRedis } from '../../scripts/servers/own-server.js';
import { Cleanup } from '../../scripts/support/cleanup.js';
import { sqlite } from '../support/engines.js';
import { httpClient, startRowgate } from '../support/rowgate.js';
import { ENTRY, nodeOn, PATIENTLY, tally } from './support.js';

describe.skipIf(spawnSync('redis-server', ['--version']).error && !process.env.CI)('limits in Redis', () => {
  let redis;
  let url;
  let db;
  let nodes;
  beforeAll(async () => {
    const cleanup = new Cleanup();
    redis = await startOwnRedis(cleanup, ['--requirepass', 'p@ss']);
    url = redis.url.replace('//', '//:p%40ss@');
    db = await sqlite.createDatabase(ENTRY);
    const first = await startRowgate(db.address, { redis: url });
    nodes = [first, await startRowgate(db.address, { redis: url, store: first.store })];
    for (const step of [db.drop, ...nodes.map(({ stop }) => stop)]) cleanup.add(step);
    return () => cleanup.run();
  });

  async function burst() {
    const { token } = await nodes[0].clientWith({ rate_limit: 3 });
    return tally(
      nodes.map((node) => httpClient(node.url, token)),
      5,
    );
  }
  const expectShared = () => expect.poll(burst, PATIENTLY).toEqual({ 200: 3, 429: 7 });

  test('two nodes share them, and another installation does not', async () => {
    const other = await nodeOn(db.address, { redis: url });
    await other.clientWith({});
    const twins = [await nodes[0].clientWith({ rate_limit: 3 }), await other.clientWith({ rate_limit: 3 })];
    expect(twins[0].tokenId).toBe(twins[1].tokenId);
    expect(await tally(twins, 4)).toEqual({ 200: 6, 429: 2 });
    await expectShared();
  });

  test('a write on one node is heard by a webhook that another has only just made', async () => {
    const admin = await nodes[0].clientWith({ scopes: ['*'] });
    await nodes[1].get('/entry/1');
    await admin.post('/api/admin/v1/webhooks', { url: 'https://receiver.invalid/', events: ['*'], active: false });
    await nodes[1].post('/entry', { note: 'heard' });
    const queued = async () => (await admin.get('/api/admin/v1/deliveries')).body.data;
    await expect.poll(queued, PATIENTLY).toMatchObject([{ event: 'table.create' }]);
  });

  test.each([
    ['is frozen', () => redis.signal('SIGSTOP'), () => redis.signal('SIGCONT')],
    ['has stopped', () => redis.crash(), () => redis.start()],
  ])('while Redis %s each node keeps the limit, and then they share it again', async (_state, fail, mend) => {
    await fail();
    expect(await burst()).toEqual({ 200: 6, 429: 4 });
    await mend();
    await expectShared();
    expect(nodes[0].log.join()).toMatch(/counts for itself.*counts requests again/s);
  });

  test('a wrong password or number stops start-up, and an outage does not', async () => {
    for (const wrong of [redis.url, redis.url.replace('//', '//:wrong@'), `${url}/99`])
      await expect(nodeOn(db.address, { redis: wrong })).rejects.toThrow('Redis refused');
    await redis.crash();
    const late = await nodeOn(db.address, { redis: url });
    expect(await tally([await late.clientWith({ rate_limit: 1 })], 2)).toEqual({ 200: 1, 429: 1 });
  });
});
