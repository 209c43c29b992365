import { defineConfig } from 'vitest/config';

const FLOWS = 'test/flows/**/*.test.ts';

/** These only catch a hang: a synthesis or a sandbox's start can be slow on a busy machine. */
const shared = {
  env: { AWS_EC2_METADATA_DISABLED: 'true' },
  testTimeout: 180_000,
  hookTimeout: 180_000,
};

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: 'parts', include: ['test/**/*.test.ts'], exclude: [FLOWS] } },
      {
        test: {
          ...shared,
          name: 'flows',
          include: [FLOWS],
          globalSetup: 'test/support/sandbox-setup.ts',
          // They share one sandbox, and so one clock.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
