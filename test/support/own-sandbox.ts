import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { startSandbox } from '../../sandbox/index.ts';

/**
 * Takes the place of `sandbox.ts`, through `vi.mock`, in a file that would spoil the shared sandbox.
 * `errors` gathers the error lines of its logs.
 */
export async function ownSandbox({ clock, onDisk = false, ...options }) {
  const dataDir = onDisk ? mkdtempSync(join(tmpdir(), 'cubby-own-')) : undefined;
  const errors = [];
  const onError = (line) => errors.push(line);
  const tidy = () => dataDir && rmSync(dataDir, { recursive: true });
  const starting = startSandbox({ clock: new Date(clock), dataDir, onError, ...options });
  starting.catch(tidy);
  const { stop, ...sandbox } = await starting;
  afterAll(() => stop().then(tidy));
  return { sandbox: { ...sandbox, errors } };
}
