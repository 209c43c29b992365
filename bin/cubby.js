#!/usr/bin/env node
// Loads the TypeScript in this same process, so that signals reach the command itself.
import { register } from 'tsx/esm/api';

register();
await import('./cubby.ts');
