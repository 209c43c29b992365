import { Logger } from '@aws-lambda-powertools/logger';

/** Log ids and outcomes only. Requests and tower messages hold codes. */
export const logger: Logger = new Logger({ serviceName: 'cubby' });
