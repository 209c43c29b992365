import { tick } from '../services/reservations/timers.ts';
import { lambda } from './stack.ts';

export const handler = lambda(tick);
