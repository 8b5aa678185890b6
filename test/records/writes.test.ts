import { expect, test } from 'vitest';
import { describeOn, describeOnEveryEngine, mysqlEngine, postgresTrigger, sqlite } from '../support/engines.js';
import { expectProblem, useRowgate } from '../support/rowgate.js';
import { everyRow, SHOP } from '../support/shop.js';

describeOnEveryEngine('refused writes', (engine) => {
  const trigger = {
    postgres: postgresTrigger(
      'no_gold BEFORE INSERT ON customer',
      "IF NEW.tier = 'gold' THEN RAISE 'Gold is by invitation'; END IF",
    ),
    sqlite:
      "CREATE TRIGGER no_gold BEFORE INSERT ON customer WHEN NEW.tier = 'gold' BEGIN SELECT RAISE(ABORT, 'Gold is by invitation'); END",
    mysql:
      "CREATE TRIGGER no_gold BEFORE INSERT ON customer FOR EACH ROW IF NEW.tier = 'gold' THEN SIGNAL SQLSTATE '45000' SET MYSQL_ERRNO = 30001, MESSAGE_TEXT = 'Gold is by invitation'; END IF",
  }[engine.name];
  const api = useRowgate(engine, `${SHOP} ${trigger}`);

  test.each([
    ['POST', '/customer', {}, 422, 'creation-failed', 'name is required'],
    ['POST', '/customer', { name: 5 }, 422, 'creation-failed', 'name must be a string'],
    ['POST', '/customer', { name: null }, 422, 'creation-failed', 'name may not be null'],
    ['POST', '/customer', { name: 'x', emial: 'x' }, 422, 'creation-failed', 'Did you mean "email"?'],
    ['POST', '/customer', { name: 'x', email: 'ada@example.com' }, 422, 'creation-failed', 'email is already taken'],
    ['POST', '/customer', { id: 1, name: 'x' }, 422, 'creation-failed', 'id is already taken'],
    ['POST', '/customer', { name: 'x', tier: 'gold' }, 422, 'creation-failed', 'Gold is by invitation'],
    ['POST', '/invoice', { customer_id: 9 }, 422, 'creation-failed', 'customer_id refers to no record of customer'],
    ['POST', '/invoice', { customer_id: 1, total: -1 }, 422, 'creation-failed', 'total_is_positive'],
    [
      'POST',
      '/invoice',
      [{ customer_id: 1 }, { customer_id: 9 }],
      422,
      'creation-failed',
      '1.customer_id refers to no',
    ],
    ['POST', '/invoice', [{ customer_id: 1 }, {}], 422, 'creation-failed', '1.customer_id is required'],
    ['POST', '/invoice', [], 400, 'bad-request', 'fewer than 1'],
    ['POST', '/note', Array(1001).fill({}), 400, 'bad-request', 'more than 1000'],
    ['POST', '/open_invoice', { total: 1 }, 405, 'method-not-allowed', 'it is a view'],
    ['PATCH', '/customer/2', { email: 'ada@example.com' }, 422, 'update-failed', 'email is already taken'],
    ['PATCH', '/customer/2', { name: 'new', nme: 'x' }, 422, 'update-failed', 'nme is not a column'],
    ['PATCH', '/customer/2', { name: 'x'.repeat(21) }, 422, 'update-failed', 'at most 20 characters'],
    ['PATCH', '/customer/2', [{ name: 'x' }], 400, 'bad-request', 'must be an object'],
    ['PATCH', '/customer/9', { name: 'x' }, 404, 'not-found', '"9"'],
    ['PUT', '/invoice/1', { customer_id: 9 }, 422, 'update-failed', 'customer_id refers to no record'],
    ['DELETE', '/customer/1', undefined, 422, 'deletion-failed', 'Records of invoice still refer to it'],
    ['DELETE', '/customer/3abc', undefined, 404, 'not-found', 'whole number'],
    ['DELETE', '/note/1', undefined, 400, 'invalid-parameter', 'no primary key'],
    ['DELETE', '/line', undefined, 400, 'invalid-parameter', 'every record'],
    ['DELETE', '/line?where={}', undefined, 400, 'invalid-parameter', 'every record'],
    ['DELETE', '/line?where={"$and":[{}]}', undefined, 400, 'invalid-parameter', 'every record'],
    ['DELETE', '/line?where={"id":{"not_in":[]}}', undefined, 400, 'invalid-parameter', 'every record'],
    ['DELETE', '/line?filter=id.gt:0&per_page=1', undefined, 400, 'invalid-parameter', 'per_page'],
    ['DELETE', '/line?filter=id.gt:0', { ids: [1] }, 400, 'bad-request', 'takes no body'],
    ['DELETE', '/customer?filter=id.gt:1', undefined, 422, 'deletion-failed', 'invoice'],
    ['PATCH', '/customer', { name: 'x' }, 400, 'invalid-parameter', 'every record'],
    ['PATCH', '/customer?filter=id.gt:1', { email: 'same' }, 422, 'update-failed', 'already taken'],
    ['PATCH', '/customer?filter=id.gt:1', {}, 400, 'bad-request', 'no field'],
  ])('%s %s %j', async (method, path, body, status, code, naming) => {
    const before = await everyRow(api.db);
    const response = await api.send(method, path, body);
    expectProblem(response, status, code, naming);
    if (status === 422) expect(Object.keys(response.body.errors)).not.toEqual([]);
    expect(response.text).not.toMatch(/INSERT|UPDATE |SELECT|DELETE |rowgate_test/);
    expect(await everyRow(api.db)).toEqual(before);
  });

  test('errors name every field at fault', async () => {
    expect((await api.post('/invoice', { total: 'lots', colour: 'red' })).body.errors).toEqual({
      colour: ['is not a column of invoice'],
      total: [expect.stringContaining('decimal')],
      customer_id: ['is required'],
    });
  });
});

describeOnEveryEngine('writes', (engine) => {
  const api = useRowgate(engine, SHOP);

  test('a create answers with the stored record, and where to find it', async () => {
    const created = await api.post('/customer', { id: null, name: 'Di' });
    expect([created.status, created.body]).toEqual([201, { data: { id: 4, name: 'Di', email: null, tier: 'basic' } }]);
    const read = await api.get(created.headers.get('location'));
    expect([read.body, read.headers.get('etag')]).toEqual([created.body, created.headers.get('etag')]);
  });

  test('a table with no key takes creates and filtered writes', async () => {
    const created = await api.post('/note', {});
    expect([created.body.data, created.headers.get('location')]).toEqual([{ body: null, pinned: 0 }, null]);
    expect((await api.patch('/note?filter=body:first', { pinned: 1 })).body).toEqual({ data: { affected: 1 } });
    expect((await api.delete('/note?filter=pinned:0')).body).toEqual({ data: { affected: 2 } });
    expect(await api.db.rows('SELECT * FROM note')).toEqual([{ body: 'first', pinned: 1 }]);
  });

  test.each(['PUT', 'PATCH'])('%s changes only the fields sent', async (method) => {
    expect((await api.send(method, '/customer/1', { name: method })).body.data).toMatchObject({
      name: method,
      email: 'ada@example.com',
    });
    expect(await api.db.rows('SELECT name, password_hash FROM customer WHERE id = 1')).toEqual([
      { name: method, password_hash: 'hidden-marker' },
    ]);
  });

  test('a key can be changed', async () => {
    expect((await api.patch('/line/3', { id: 30 })).body.data).toEqual({ id: 30, invoice_id: 2, item: 'desk' });
  });

  test('a delete answers with a body, also when Content-Type comes with none', async () => {
    const deleted = await api.delete('/line/2', { 'Content-Type': 'application/json' });
    expect([deleted.status, deleted.body]).toEqual([200, { data: { id: 2, deleted: true } }]);
    expectProblem(await api.delete('/line/2'), 404, 'not-found');
  });

  test('a bulk update counts the records that match, also through a relation', async () => {
    expect((await api.patch('/invoice?where={"customer":{"id":1}}', { status: 2 })).body.data.affected).toBe(2);
    expect((await api.patch('/invoice?filter=status:7', { status: 2 })).body.data.affected).toBe(0);
    expect(await api.db.rows('SELECT id FROM invoice WHERE status = 1')).toEqual([{ id: 3 }]);
  });

  test('a bulk write stops at 10,000 records', async () => {
    await api.db.run(`INSERT INTO line (invoice_id, item) VALUES ${Array(10_001).fill("(3, 'bulk')").join()}`);
    expectProblem(await api.delete('/line?filter=item:bulk'), 422, 'deletion-failed', '10,000');
    expect((await api.delete('/line?filter=item:bulk&filter=id.gt:31')).body.data.affected).toBe(10_000);
    expect(await api.db.rows("SELECT id FROM line WHERE item = 'bulk'")).toEqual([{ id: 31 }]);
  });
});

describeOn(sqlite, 'writes to odd tables', (engine) => {
  const api = useRowgate(
    engine,
    `CREATE TABLE parent (id $id);
     CREATE TABLE child (id $id, parent_id INT REFERENCES parent DEFERRABLE INITIALLY DEFERRED);
     CREATE TABLE slug (id $id, name TEXT UNIQUE ON CONFLICT REPLACE);
     CREATE TABLE code (code TEXT PRIMARY KEY, label TEXT);
     CREATE TABLE lenient (id $id, name TEXT UNIQUE ON CONFLICT IGNORE, parent_id INT REFERENCES lenient ON DELETE CASCADE);
     CREATE TRIGGER keep_first BEFORE DELETE ON lenient WHEN OLD.id = 1 BEGIN SELECT RAISE(IGNORE); END;
     INSERT INTO lenient VALUES (1, 'a', NULL), (2, 'b', NULL), (3, 'c', 2);
     CREATE TABLE orphan (id $id, gone_id INT REFERENCES gone (id));
     CREATE TABLE login (name TEXT, api_key TEXT DEFAULT 'k', CONSTRAINT api_key_differs CHECK (name <> api_key));
     INSERT INTO slug VALUES (1, 'taken');
     INSERT INTO code VALUES (NULL, 'a'), (NULL, 'b');`,
  );

  test('a deferred constraint is a refused write', async () => {
    expectProblem(await api.post('/child', { parent_id: 1 }), 422, 'creation-failed', 'does not exist');
    expect(await api.db.rows('SELECT * FROM child')).toEqual([]);
  });

  test('also under an Idempotency-Key, where it stops no other operation of a batch', async () => {
    expectProblem(await api.post('/child', { parent_id: 1 }, { 'Idempotency-Key': 'one' }), 422, 'creation-failed');
    const operations = [
      { method: 'POST', path: '/child', body: { parent_id: 9 } },
      { method: 'POST', path: '/child', body: {} },
    ];
    const { data } = (await api.post('/batch', { operations }, { 'Idempotency-Key': 'two' })).body;
    expect(data.map(({ status }) => status)).toEqual([422, 201]);
  });

  test('a write that the database passes over is not reported as done', async () => {
    expectProblem(await api.post('/lenient', { name: 'a' }), 422, 'creation-failed', 'dropped');
    expectProblem(await api.patch('/lenient/2', { name: 'a' }), 422, 'update-failed', 'passed over');
    expectProblem(await api.delete('/lenient?filter=id.gt:0'), 422, 'deletion-failed', 'passed over');
    expect((await api.delete('/lenient?filter=id.gt:1')).body.data.affected).toBe(2);
  });

  test('a table whose foreign key leads nowhere is read-only', async () => {
    expect((await api.get('/orphan')).status).toBe(200);
    expectProblem(await api.post('/orphan', {}), 405, 'method-not-allowed', 'foreign key or trigger is broken');
  });

  test('a constraint named after a hidden column is not named', async () => {
    expect((await api.post('/login', { name: 'k' })).body.detail).toBe('The record breaks a check constraint.');
  });

  test('a create never replaces another record', async () => {
    expectProblem(await api.post('/slug', { name: 'taken' }), 422, 'creation-failed', 'already taken');
  });

  test('null keys are never made, and those that exist are told apart by filter', async () => {
    expectProblem(await api.post('/code', { label: 'c' }), 422, 'creation-failed', 'code is required');
    expect((await api.delete('/code?filter=label:a')).body.data.affected).toBe(1);
    expect(await api.db.rows('SELECT label FROM code')).toEqual([{ label: 'b' }]);
  });
});

describeOn(mysqlEngine, 'writes to odd tables', (engine) => {
  const api = useRowgate(
    engine,
    `CREATE TABLE legacy (id $id, name VARCHAR(5) UNIQUE) ENGINE=MyISAM;
     CREATE TABLE stamped (id $id, made DATE NOT NULL);
     CREATE TRIGGER stamp BEFORE INSERT ON stamped FOR EACH ROW SET NEW.made = '2026-01-02';
     CREATE TABLE named (name VARCHAR(36) NOT NULL DEFAULT 'x' PRIMARY KEY, size INT DEFAULT 3);
     CREATE TABLE loose (size INT, mark INT DEFAULT 7);
     INSERT INTO loose VALUES (1, 99);`,
  );

  test('a table that cannot roll back takes one record at a time', async () => {
    expectProblem(
      await api.post('/legacy', [{ name: 'a' }, { name: 'a' }]),
      422,
      'creation-failed',
      'cannot roll back',
    );
    const operations = [{ method: 'POST', path: '/legacy', body: { name: 'a' } }];
    expectProblem(await api.post('/batch', { atomic: true, operations }), 422, 'creation-failed', 'cannot roll back');
    expect((await api.post('/legacy', { name: 'a' })).body.data).toEqual({ id: 1, name: 'a' });
  });

  test('a trigger may fill a required column', async () => {
    expect((await api.post('/stamped', {})).body.data).toEqual({ id: 1, made: '2026-01-02' });
  });

  test('without RETURNING, as on MySQL 8, a new record is still read back', async () => {
    api.server.tenant.database.dialect.supportsReturning = false;
    expect((await api.post('/stamped', [{}, { id: 9 }])).body.data.map(({ id }) => id)).toEqual([2, 9]);
    expect((await api.post('/named', { name: 'n' })).body.data).toEqual({ name: 'n', size: 3 });
    expect((await api.post('/loose', { size: 1 })).body.data).toEqual({ size: 1, mark: 7 });
    const { data } = (await api.post('/named', {})).body;
    expect(await api.db.rows("SELECT * FROM named WHERE name <> 'n'")).toEqual([data]);
  });
});
