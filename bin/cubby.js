#!/usr/bin/env node
// Loads the TypeScript in this same process, so that signals reach the command itself.
import { register } from 'tsx/esm/api';

// Whatever tsconfig.json is in the working directory belongs to another project.
register({ tsconfig: false });
await import('./cubby.ts');
