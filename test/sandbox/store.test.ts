import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { claimDataDirectory } from '../../sandbox/data-directory.ts';
import { DurableMap } from '../../sandbox/store.ts';

async function temporaryDirectory() {
  const { path, release } = await claimDataDirectory();
  onTestFinished(release);
  return path;
}

it('reads back a map that was never closed, leaving out a line that a kill cut short', async () => {
  const path = join(await temporaryDirectory(), 'map.jsonl');
  new DurableMap(path).set('a', 1).set('b', { two: 2 }).set('c', null).delete('a');
  appendFileSync(path, '["d",{"hal');
  new DurableMap(path).set('e', 5);
  expect(Object.fromEntries(new DurableMap(path))).toEqual({ b: { two: 2 }, c: null, e: 5 });
});

it('keeps a journal short however often a value changes', async () => {
  const path = join(await temporaryDirectory(), 'map.jsonl');
  const map = new DurableMap(path);
  for (let value = 1; value <= 5000; value++) map.set('key', value);
  expect(readFileSync(path, 'utf8').split('\n').length).toBeLessThan(1010);
  expect(new DurableMap(path).get('key')).toBe(5000);
});

it('gives a data directory to one sandbox at a time', async () => {
  const path = await temporaryDirectory();
  const first = await claimDataDirectory(path);
  await expect(claimDataDirectory(path)).rejects.toThrow('Another sandbox is using');
  first.release();
  (await claimDataDirectory(path)).release();
});
