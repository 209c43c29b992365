import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { BUNDLING } from '../../lib/parts/bundle.ts';

// One wider character doubles the whole source in memory, and slows its parsing.
it.each(['api', 'tower'])('the %s bundle is all ASCII', (name) => {
  const entryPoints = [`functions/handlers/${name}.ts`];
  const { outputFiles } = buildSync({ ...BUNDLING, entryPoints, outdir: name, write: false });
  expect(outputFiles.flatMap(({ text }) => text.match(/\P{ASCII}+/gu) ?? [])).toEqual([]);
});
