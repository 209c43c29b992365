import type { Table } from '../table.ts';

export interface Figure {
  name: string;
  value: number;
  /** Follows the number, except for `$`. */
  unit: string;
  baseline?: number;
  /** The most that is allowed: times the baseline if there is one, and otherwise in the unit. */
  reach?: number;
}

export interface Rig {
  table: Table;
  /** For bundles. It is removed afterwards. */
  directory: string;
  signal: AbortSignal;
  /** A LockerNYC file for the replay, and how many of its parcels to take. */
  file?: string;
  limit: number;
}

export type Benchmark = (rig: Rig) => Promise<Figure[]>;

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}

export async function repeat<T>(times: number, work: (turn: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < times) results.push(await work(results.length));
  return results;
}

function show(value: number, unit: string): string {
  const number = value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
  return unit === '$' ? `$${number}` : `${number} ${unit}`.trim();
}

function rowOf({ name, value, unit, baseline, reach }: Figure): string {
  const judged = baseline === undefined ? value : value / baseline;
  const limit = reach && (baseline === undefined ? show(reach, unit) : `${reach}×`);
  return [
    name,
    show(value, unit),
    baseline === undefined ? '' : `${show(baseline, unit)} (${judged.toFixed(2)}×)`,
    reach ? `≤ ${limit}: ${judged <= reach ? 'met' : '**missed**'}` : '',
  ].join(' | ');
}

export function markdownOf(figures: Figure[]): string {
  const rows = figures.map((figure) => `| ${rowOf(figure)} |`.replaceAll('  ', ' '));
  return ['| Figure | Measured | Baseline | Reach |', '|---|---|---|---|', ...rows].join('\n');
}
