import { injectLambdaContext } from '@aws-lambda-powertools/logger/middleware';
import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import { logger } from '../adapters/logger.ts';

export type Handler<Input, Output = void> = (input: Input, context: Context) => Promise<Output>;

/** The middleware that every function shares. It never logs its input, which may hold a code. */
export function lambda<Input, Output>(handle: Handler<Input, Output>): Handler<Input, Output> {
  return middy<Input, Output>({ timeoutEarlyInMillis: 0 })
    .use(injectLambdaContext(logger, { logEvent: false, resetKeys: true }))
    .onError(({ error }) => logger.error('The function failed', { error: error as Error }))
    .handler(handle);
}
