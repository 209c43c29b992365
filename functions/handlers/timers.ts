import type { BusEvent } from '../adapters/aws/bus.ts';
import { syncTimer } from '../services/reservations/timers.ts';
import { lambda } from './stack.ts';

export const handler = lambda(({ detail }: { detail: BusEvent }) => syncTimer(detail.subjectId));
