import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AssetHashType, DockerImage } from 'aws-cdk-lib';
import { Code } from 'aws-cdk-lib/aws-lambda';
import { buildSync } from 'esbuild';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const HANDLERS = join(ROOT, 'functions', 'handlers');

/** CommonJS dependencies call `require`, which an ES module lacks. */
const REQUIRE_SHIM =
  "import{createRequire as __createRequire}from'node:module';" +
  'const require=__createRequire(import.meta.url);';

/** One handler as a single minified `index.mjs` with the SDK inside, which starts fastest. */
export function bundle(name: string, addFiles?: (directory: string) => void): Code {
  return Code.fromAsset(HANDLERS, {
    assetHashType: AssetHashType.OUTPUT,
    bundling: {
      // The CDK wants an image but never runs it, since `tryBundle` succeeds or throws.
      image: DockerImage.fromRegistry('unused'),
      // The CDK caches bundles by their options and cannot see into `tryBundle`.
      command: [name],
      local: {
        tryBundle(outputDir: string): boolean {
          buildSync({
            absWorkingDir: ROOT,
            entryPoints: [join(HANDLERS, `${name}.ts`)],
            outfile: join(outputDir, 'index.mjs'),
            bundle: true,
            minify: true,
            platform: 'node',
            format: 'esm',
            // The sandbox runs these same bundles, on the oldest Node that the project supports.
            target: 'node20',
            mainFields: ['module', 'main'],
            banner: { js: REQUIRE_SHIM },
            logLevel: 'silent',
          });
          addFiles?.(outputDir);
          return true;
        },
      },
    },
  });
}
