import { readFile } from 'node:fs/promises';
import * as z from 'zod';
import type { Batteries } from '../agent.ts';

const percent = z.number().min(0).max(100).transform(Math.round);

const batteriesSchema = z.union([
  percent.transform((battery) => ({ battery })),
  z.object({
    battery: percent.optional(),
    lockBatteries: z.record(z.string().regex(/^\d{1,3}$/), percent).optional(),
  }),
]);

/** Reads a bare percentage, as in Linux's `capacity` files, or the status's own JSON fields. */
export async function readBatteries(file: string): Promise<Batteries> {
  try {
    return batteriesSchema.parse(JSON.parse(await readFile(file, 'utf8')));
  } catch (cause) {
    throw new Error(`Could not read a battery level from ${file}.`, { cause });
  }
}
