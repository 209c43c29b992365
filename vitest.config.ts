import { defineConfig } from 'vitest/config';

const FLOWS = 'test/flows/**/*.test.ts';
const BROWSER = 'test/browser/**/*.test.ts';

/** These only catch a hang: a synthesis or a sandbox's start can be slow on a busy machine. */
const shared = {
  env: { AWS_EC2_METADATA_DISABLED: 'true' },
  testTimeout: 180_000,
  hookTimeout: 180_000,
};

/** The files of such a project share one sandbox, and so one clock. */
const inSandbox = {
  ...shared,
  globalSetup: 'test/support/sandbox-setup.ts',
  fileParallelism: false,
};

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: 'parts',
          include: ['test/**/*.test.ts'],
          exclude: [FLOWS, BROWSER],
        },
      },
      { test: { ...inSandbox, name: 'flows', include: [FLOWS], sequence: { groupOrder: 1 } } },
      { test: { ...inSandbox, name: 'browser', include: [BROWSER], sequence: { groupOrder: 2 } } },
    ],
  },
});
