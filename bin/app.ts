import { createApp } from '../lib/app.ts';
import { optionsFromContext } from '../lib/context.ts';

try {
  createApp(optionsFromContext(process.env.CDK_CONTEXT_JSON));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
