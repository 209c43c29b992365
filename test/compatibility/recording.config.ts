import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/compatibility/record.ts'],
    env: { AWS_EC2_METADATA_DISABLED: 'true' },
    testTimeout: 600_000,
  },
});
