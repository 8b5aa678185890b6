import { expect, test } from 'vitest';
import { describeOn, mysqlEngine } from '../support/engines.js';
import { expectProblem, useRowgate } from '../support/rowgate.js';

// On MariaDB these inserts are one statement, which commits by itself and is not followed by a read.
describeOn(mysqlEngine, 'one record by itself', (engine) => {
  const api = useRowgate(
    engine,
    `CREATE TABLE part (
       id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(20) NOT NULL, price DECIMAL(6,2) DEFAULT 1.5, weight FLOAT,
       made TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3), flags BIT(8) DEFAULT 5, sizes SET('s','m','l'),
       doubled DECIMAL(7,2) AS (price * 2) VIRTUAL, halved DECIMAL(7,3) AS (price / 2) STORED);
     CREATE TABLE diary (name VARCHAR(20));
     CREATE TABLE bin (id INT PRIMARY KEY);
     CREATE TABLE scrap (id INT PRIMARY KEY, bin_id INT, FOREIGN KEY (bin_id) REFERENCES bin (id) ON DELETE CASCADE);
     INSERT INTO bin VALUES (1);
     CREATE TRIGGER shout BEFORE INSERT ON part FOR EACH ROW SET NEW.name = UPPER(NEW.name);
     CREATE TRIGGER empty_bin AFTER INSERT ON scrap FOR EACH ROW DELETE FROM bin WHERE id = NEW.bin_id;
     CREATE TRIGGER note AFTER INSERT ON part FOR EACH ROW BEGIN
       INSERT INTO diary VALUES (NEW.name);
       IF NEW.name = 'LATE' THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'Too late'; END IF;
     END`,
    { timezone: 'Asia/Kolkata' },
  );

  test('is answered just as a read gives it', async () => {
    const created = await api.post('/part', { name: 'bolt', weight: 1.1, sizes: ['l', 's'] });
    expect(created.body.data).toMatchObject({ name: 'BOLT', doubled: '3.00', halved: '0.750', sizes: ['s', 'l'] });
    const read = await api.get(`/part/${created.body.data.id}`);
    expect(created.body).toEqual(read.body);
    expect(created.headers.get('etag')).toBe(read.headers.get('etag'));
  });

  test('leaves nothing behind when a trigger refuses it afterwards', async () => {
    expectProblem(await api.post('/part', { name: 'late' }), 422, 'creation-failed', 'Too late');
    for (const table of ['part', 'diary']) expect((await api.get(`/${table}?filter=name:LATE`)).body.data).toEqual([]);
  });

  test('is answered as it was sent when its trigger removes it through a cascade', async () => {
    expect((await api.post('/scrap', { id: 1, bin_id: 1 })).body.data).toEqual({ id: 1, bin_id: 1 });
    for (const table of ['bin', 'scrap']) expect((await api.get(`/${table}`)).body.data).toEqual([]);
  });
});
