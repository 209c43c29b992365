import { Command, InvalidArgumentError } from 'commander';
import * as z from 'zod';
import type { DevOptions } from '../sandbox/dev.ts';

function port(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a number from 0 to 65535.');
}

function time(text: string): Date {
  if (z.iso.datetime({ offset: true }).safeParse(text).success) return new Date(text);
  throw new InvalidArgumentError('Give a time with its offset, such as 2026-01-05T12:00:00Z.');
}

const program = new Command('cubby').description('A smart-locker backend');

program
  .command('dev')
  .description('run the stacks on this machine')
  .option('--port <number>', 'port of the API; 0 takes any free one', port, 4280)
  .option('--data <directory>', 'where data outlives a restart', '.cubby/data')
  .option('--empty', 'leave out the demo network')
  .option('--clock <time>', 'start time there, and move it only when told', time)
  .action(async (options: DevOptions) => (await import('../sandbox/dev.ts')).dev(options));

program
  .command('tower')
  .description("run a tower's agent, which reads codes and badges from standard input")
  .requiredOption('--config <file>', 'JSON file, as described in docs/tower-agent.md')
  .action(async ({ config }) => (await import('../tower/program/run.ts')).runTower(config));

await program.parseAsync().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
