import { startSandbox } from '../../sandbox/index.ts';

/** One sandbox for each of the project's files that can be running at a time. */
export default async function setup(project) {
  const files = project.vitest.state.getPaths().filter((path) => project.matchesTestGlob(path));
  const length = Math.min(files.length, project.config.maxWorkers);
  const clock = new Date('2026-01-05T12:00:00Z');
  const started = [];
  // In turn, so that the first synthesizes for all.
  while (started.length < length) started.push(await startSandbox({ clock }));
  project.provide(
    'sandboxes',
    started.map(({ stop: _, ...sandbox }) => sandbox),
  );
  return () => Promise.all(started.map(({ stop }) => stop()));
}
