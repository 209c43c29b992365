import { spawnSync } from 'node:child_process';

const PARENT_CHECK_MS = 500;

/** Calls `stop` on Ctrl-C, on a signal to end, and when the `npm start` or `npx` above it dies. */
export function onStopRequest(stop: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  // npm cannot pass on a SIGKILL, and the shell that it runs scripts in passes on nothing.
  if (!['start', 'npx'].includes(process.env.npm_lifecycle_event ?? '')) return;
  const parent = process.ppid;
  const npm = npmAbove(parent);
  setInterval(() => {
    if (process.ppid !== parent || !isRunning(npm)) stop();
  }, PARENT_CHECK_MS).unref();
}

/** Some shells stay between npm and its script, and others replace themselves with the script. */
function npmAbove(parent: number): number {
  const { stdout } = spawnSync('ps', ['-o', 'ppid=', '-o', 'comm=', '-p', String(parent)]);
  return Number(/^\s*(\d+) \S*sh$/m.exec(String(stdout))?.[1] ?? parent);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
