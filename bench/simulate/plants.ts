/** Faults to plant in a sandbox's copy of the product, one for each check to find. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Template } from '../../sandbox/template/template.ts';

interface Plant {
  /** In the minified bundles, where only properties and strings keep their names. */
  code?: [RegExp, string];
  /** The rules whose logical ids match, and what to change in them. */
  rules?: [RegExp, object];
}

export const PLANTS = {
  'dropped-condition': { code: [/"version = :version"/g, '"version >= :version"'] },
  'door-never-shuts': { code: [/(\{\.\.\.[\w$]+,doorOpen:)!1\}/g, '$1!0}'] },
  'cash-not-asked': { code: [/\?"PAYMENT_REQUIRED":/g, '&&false?0:'] },
  'key-ignored': { code: [/\.headers\["idempotency-key"\]/g, '.headers.none'] },
  'wrong-fee': { code: [/\.slice\(([\w$]+\.freeDays)\)/g, '.slice($1-1)'] },
  'skipped-event': {
    rules: [
      /^WebhooksRule/,
      { EventPattern: { 'detail-type': [{ 'anything-but': ['reservation.stored'] }] } },
    ],
  },
  'no-timers': { rules: [/^(TimingRule|RecoverySchedule)/, { State: 'DISABLED' }] },
} satisfies Record<string, Plant>;

export type PlantName = keyof typeof PLANTS;

const stale = (name: string): Error => new Error(`The plant ${name} no longer fits the product.`);

export function plantInTemplate(name: PlantName, template: Template): void {
  const { rules }: Plant = PLANTS[name];
  if (!rules) return;
  const [ids, change] = rules;
  const found = template.ofType<object>('AWS::Events::Rule').filter((r) => ids.test(r.logicalId));
  if (found.length === 0) throw stale(name);
  for (const { properties } of found) Object.assign(properties, change);
}

/** A sandbox runs its own copies of the bundles, and loads each when it is first called. */
export function plantInBundles(name: PlantName, dataDir: string): void {
  const { code }: Plant = PLANTS[name];
  if (!code) return;
  const directory = join(dataDir, 'bundles');
  const files = readdirSync(directory, { recursive: true, encoding: 'utf8' });
  const modules = files
    .filter((file) => file.endsWith('.mjs'))
    .map((file) => join(directory, file));
  const patched = modules.filter((path) => {
    const before = readFileSync(path, 'utf8');
    const after = before.replace(...code);
    writeFileSync(path, after);
    return after !== before;
  });
  if (patched.length === 0) throw stale(name);
}
