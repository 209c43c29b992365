import { sweep } from '../services/sweep.ts';
import { lambda } from './stack.ts';

export const handler = lambda(sweep);
