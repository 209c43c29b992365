import { closeBooks } from '../services/reports/statements.ts';
import { lambda } from './stack.ts';

export const handler = lambda(closeBooks);
