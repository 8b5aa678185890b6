import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ProgressBar } from '../../src/cli/progress-bar.js';
import { commandLine } from '../support/command.js';
import { sqlite } from '../support/engines.js';
import { summaries, useQueuedEvents } from '../webhooks/queued.js';
import { CRM, countOf } from './support.js';

describe('rowgate import', () => {
  const api = useQueuedEvents(sqlite, CRM);

  test('tries, refuses, and then skips, and its events reach webhooks', async () => {
    const take = await api.listen({ tables: ['customer'] });
    const { folder, run } = commandLine();
    writeFileSync(join(folder, 'customer.csv'), 'Name,Email\nAda,a@x\nBen,a@x\n');
    const importWith = (...flags) => run(['import', api.db.address, 'customer.csv', '--store', api.store, ...flags]);

    const [tried, refused] = [await importWith('--dry-run'), await importWith()];
    expect(tried).toMatchObject({ code: 1, stdout: expect.stringMatching(/Email +-> +email.*Ada.*row 3.*dry run/s) });
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('Nothing was written') });
    expect(await countOf(api.db, 'customer')).toBe(0);

    const skipped = await importWith('--on-error', 'skip', '--json');
    expect([skipped.code, JSON.parse(skipped.stdout).created]).toEqual([2, 1]);
    expect(readFileSync(join(folder, 'rejects.csv'), 'utf8')).toContain('Ben,a@x,Row 3: email is already taken.');
    expect(summaries(await take())).toEqual(['table.create customer 1']);
  });

  test.each([
    [true, ['\r\u001b[Kwriting [######------------------] 25% 500 of 2,000 rows']],
    [false, []],
  ])('the progress bar, where the stream being a terminal is %s', (isTTY, expected) => {
    const written = [];
    new ProgressBar({ isTTY, write: (text) => written.push(text) }).show('writing', 500, 2000);
    expect(written).toEqual(expected);
  });
});
