import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Journal, MAX_COMMAND_IDS } from '../../tower/journal.ts';

const OPENED = { at: 1, type: 'opened', door: 3, commandId: 'a' };

async function openJournal() {
  const directory = mkdtempSync(join(tmpdir(), 'cubby-journal-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const reopen = () => Journal.open(directory);
  return { journal: await reopen(), reopen, path: join(directory, 'journal.jsonl') };
}

const seqs = (journal) => journal.unacknowledged.map(({ seq }) => seq);

test('a power cut at any byte of a write keeps all of it or none, and numbering goes on', async () => {
  const { journal, reopen, path } = await openJournal();
  await journal.record([OPENED]);
  const before = readFileSync(path).length;
  await journal.record([OPENED, OPENED]);
  const whole = readFileSync(path);
  for (let length = before; length <= whole.length; length++) {
    writeFileSync(path, whole.subarray(0, length));
    await (await reopen()).record([OPENED]);
    const recovered = await reopen();
    expect(recovered.id).toBe(journal.id);
    expect(seqs(recovered)).toEqual(length === whole.length ? [1, 2, 3, 4] : [1, 2]);
  }
}, 60_000);

test('numbering goes on after everything has been acknowledged', async () => {
  const { journal, reopen } = await openJournal();
  await journal.record([OPENED, OPENED]);
  journal.acknowledge(99);
  await journal.markRun('a');
  const reopened = await reopen();
  await reopened.record([OPENED]);
  expect(seqs(reopened)).toEqual([3]);
});

test('the file and the list of commands stay bounded', async () => {
  const { journal, reopen, path } = await openJournal();
  for (let n = 0; n <= MAX_COMMAND_IDS; n++) await journal.markRun(`c${n}`);
  const reopened = await reopen();
  expect([reopened.hasRun('c0'), reopened.hasRun('c1')]).toEqual([false, true]);
  expect(readFileSync(path, 'utf8').split('\n').length).toBeLessThan(MAX_COMMAND_IDS / 2 + 2);
}, 60_000);

test('a damaged journal is named, and left as it is', async () => {
  const { journal, reopen, path } = await openJournal();
  await journal.record([OPENED]);
  appendFileSync(path, 'rubbish\n');
  await expect(reopen()).rejects.toThrow(`The journal ${path} is damaged`);
  expect(readFileSync(path, 'utf8')).toContain('rubbish');
});
