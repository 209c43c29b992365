import { inject } from 'vitest';
import type { Sandbox } from '../../sandbox/index.ts';

declare module 'vitest' {
  interface ProvidedContext {
    sandbox: Omit<Sandbox, 'stop'>;
  }
}

/** The one sandbox that the files of test/flows share, one after another. Its clock is frozen. */
export const sandbox = inject('sandbox');
