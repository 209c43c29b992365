import type { Reservation } from '../../api/types.ts';

const PERSONAL: Record<string, string> = { stored: 'in_use', collected: 'released' };

export function titleOf({ reference, kind, id }: Reservation): string {
  return reference ?? `${kind === 'parcel' ? 'Parcel' : 'Personal'} ${id.slice(-6)}`;
}

/** A personal locker shares a parcel's states, but not their words. */
export function statusOf({ kind, status }: Reservation): string {
  return (kind === 'personal' && PERSONAL[status]) || status;
}

export function numbersOf({ lockers }: Reservation): string | undefined {
  return lockers.map(({ number }) => number).join(', ') || undefined;
}
