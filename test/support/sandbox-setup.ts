import { startSandbox } from '../../sandbox/index.ts';

export default async function setup(project) {
  const { stop, ...sandbox } = await startSandbox({ clock: new Date('2026-01-05T12:00:00Z') });
  project.provide('sandbox', sandbox);
  return stop;
}
