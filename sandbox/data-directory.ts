import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface DataDirectory {
  path: string;
  temporary: boolean;
  release(): void;
}

/** Where `cubby dev` says how to reach it, once it is ready. */
export const DESCRIPTION_FILE = 'sandbox.json';

/** Takes a directory for one sandbox alone. Without a path it is temporary, and goes on release. */
export async function claimDataDirectory(wanted?: string): Promise<DataDirectory> {
  if (wanted === undefined) {
    const path = mkdtempSync(join(tmpdir(), 'cubby-'));
    return { path, temporary: true, release: () => rmSync(path, { recursive: true, force: true }) };
  }
  mkdirSync(wanted, { recursive: true, mode: 0o700 });
  const path = realpathSync(wanted);

  // The lock is a local socket. Unlike a file with a process id, it cannot outlive its holder.
  const name = `cubby-${createHash('sha256').update(path).digest('hex').slice(0, 16)}.lock`;
  const windows = process.platform === 'win32';
  const address = join(windows ? '\\\\.\\pipe' : tmpdir(), name);
  if (await isHeld(address)) {
    throw new Error(`Another sandbox is using ${path}. Stop it, or choose another --data.`);
  }
  if (!windows) rmSync(address, { force: true });
  const lock = createServer((socket) => socket.destroy()).listen(address);
  await once(lock, 'listening');
  // One left by a killed run would pass for a sign that this run is ready.
  rmSync(join(path, DESCRIPTION_FILE), { force: true });
  return { path, temporary: false, release: () => void lock.close() };
}

function isHeld(address: string): Promise<boolean> {
  const socket = connect(address);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
