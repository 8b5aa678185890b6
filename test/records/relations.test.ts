import { expect, test, vi } from 'vitest';
import { describeOnEveryEngine } from '../support/engines.js';
import { expectProblem, useRowgate } from '../support/rowgate.js';
import { idsOf, SHOP } from '../support/shop.js';

const numbers = (count, row) => Array.from({ length: count }, (_, index) => row(index + 1)).join(', ');

describeOnEveryEngine('relations', (engine) => {
  const caseless = engine.name === 'mysql' ? '' : 'COLLATE NOCASE';
  const api = useRowgate(
    engine,
    `${SHOP}
    CREATE TABLE country (code VARCHAR(2) ${caseless} NOT NULL PRIMARY KEY);
    CREATE TABLE city (id $id, country_code VARCHAR(2) ${caseless}, FOREIGN KEY (country_code) REFERENCES country (code));
    INSERT INTO country VALUES ('FR'), ('DE');
    INSERT INTO city VALUES (1, 'FR'), (2, 'fr'), (3, NULL);
    CREATE TABLE shelf (aisle INT NOT NULL, slot VARCHAR(5) NOT NULL, PRIMARY KEY (aisle, slot));
    CREATE TABLE box (id $id, aisle INT, slot VARCHAR(5), FOREIGN KEY (aisle, slot) REFERENCES shelf (aisle, slot));
    INSERT INTO shelf VALUES (1, 'a'), (1, 'a,b');
    INSERT INTO box VALUES (1, 1, 'a'), (2, 1, 'a,b'), (3, 1, 'a,b');
    CREATE TABLE visit (id $id, who VARCHAR(10));
    INSERT INTO visit VALUES (1, '2'), (2, 'nobody');
    CREATE TABLE hub (id $id);
    CREATE TABLE spoke (id $id, hub_id INT, FOREIGN KEY (hub_id) REFERENCES hub (id));
    INSERT INTO hub VALUES (1);
    INSERT INTO spoke VALUES ${numbers(300, (id) => `(${id}, 1)`)};`,
    { relations: [{ from: 'visit', columns: ['who'], to: 'customer', name: 'visitor' }] },
  );

  test('include embeds, with one statement for each relation', async () => {
    const statements = vi.spyOn(api.server.tenant.database, 'all');
    const { body } = await api.get('/customer?fields=name&include=invoice.line&counts=invoice');
    expect(statements).toHaveBeenCalledTimes(4);
    statements.mockRestore();
    const shape = body.data.map(({ name, invoice, invoice_count }) => [
      name,
      invoice_count,
      invoice.map(({ line }) => line.map(({ item }) => item)),
    ]);
    expect(shape).toEqual([
      ['Ada', 2, [['tea', 'milk'], ['desk']]],
      ['Bo', 1, [[]]],
      ['Cy', 0, []],
    ]);
    expect(Object.keys(body.data[0])).toEqual(['name', 'invoice', 'invoice_count']);
  });

  test('one record takes fields, include and counts', async () => {
    expect((await api.get('/invoice/1?fields=total&include=customer&counts=line')).body.data).toEqual({
      total: '10.50',
      customer: { id: 1, name: 'Ada', email: 'ada@example.com', tier: 'basic' },
      line_count: 2,
    });
  });

  test("text keys match as the database's collation says", async () => {
    expect((await api.get('/city?include=country')).body.data.map((city) => city.country)).toEqual([
      { code: 'FR' },
      { code: 'FR' },
      null,
    ]);
    expect((await api.get('/country/FR?include=city&counts=city')).body.data).toMatchObject({
      city: [{ id: 1 }, { id: 2 }],
      city_count: 2,
    });
  });

  test('a composite foreign key is one relation', async () => {
    expect((await api.get('/shelf?counts=box')).body.data.map((shelf) => shelf.box_count)).toEqual([1, 2]);
    expect((await api.get('/box/2?include=shelf')).body.data.shelf).toEqual({ aisle: 1, slot: 'a,b' });
    expect(idsOf(await api.get(`/shelf/${encodeURIComponent('1,"a,b"')}/box`))).toEqual([2, 3]);
  });

  test('a declared relation may join text to a number', async () => {
    expect((await api.get('/visit?include=visitor')).body.data.map(({ visitor }) => visitor?.name)).toEqual([
      'Bo',
      undefined,
    ]);
    expect(idsOf(await api.get('/customer/2/visit'))).toEqual([1]);
    expect(idsOf(await api.get('/visit/2/visitor'))).toEqual([]);
  });

  test('an answer that would multiply past the limit is refused, not cut short', async () => {
    expectProblem(await api.get('/spoke?per_page=300&include=hub.spoke'), 400, 'invalid-parameter', '50,000');
    expect((await api.get('/spoke?per_page=100&include=hub.spoke')).body.data[99].hub.spoke).toHaveLength(300);
  });

  test('a nested list takes list parameters, and needs its parent', async () => {
    expect(idsOf(await api.get('/customer/1/invoice?sort=-total'))).toEqual([2, 1]);
    expectProblem(await api.get('/customer/9/invoice'), 404, 'not-found', 'no record');
    expectProblem(await api.get('/customer/1/invoices'), 404, 'not-found', 'Did you mean "invoice"?');
  });

  test('a nested create fills in the parent, and refuses another', async () => {
    expectProblem(
      await api.post('/invoice/3/line', { item: 'x', invoice_id: 1 }),
      422,
      'creation-failed',
      'differs from the parent',
    );
    expectProblem(await api.post('/invoice/9/line', { item: 'x' }), 404, 'not-found');
    expectProblem(await api.post('/invoice/3/customer', { name: 'x' }), 405, 'method-not-allowed');
    const created = await api.post('/invoice/3/line', [{ item: 'pen' }, { item: 'ink', invoice_id: 3 }]);
    expect(created.status).toBe(201);
    expect(await api.db.rows('SELECT item FROM line WHERE invoice_id = 3 ORDER BY id')).toEqual([
      { item: 'pen' },
      { item: 'ink' },
    ]);
  });
});
