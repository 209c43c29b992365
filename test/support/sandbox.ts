import { inject } from 'vitest';
import type { Sandbox } from '../../sandbox/index.ts';

declare module 'vitest' {
  interface ProvidedContext {
    sandboxes: Omit<Sandbox, 'stop'>[];
  }
}

const sandboxes = inject('sandboxes');

/** The sandbox that this worker's files share, one after another. Its clock is frozen. */
export const sandbox = sandboxes[Number(process.env.VITEST_POOL_ID) % sandboxes.length];
