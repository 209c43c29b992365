import type * as z from 'zod';
import type { Caller } from '../../../functions/domain/access.ts';
import type { eventView } from '../../../functions/http/schemas/event.ts';
import type { lockerView } from '../../../functions/http/schemas/locker.ts';
import type { openingView } from '../../../functions/http/schemas/opening.ts';
import type { reservationView } from '../../../functions/http/schemas/reservation.ts';
import type { siteView } from '../../../functions/http/schemas/site.ts';
import type { towerView } from '../../../functions/http/schemas/tower.ts';
import type { moneyView } from '../../../functions/http/schemas/views.ts';

/** Types alone come from the API's schemas, so a changed field fails the console's typecheck. */
export type Event = z.output<typeof eventView>;
export type Locker = z.output<typeof lockerView>;
export type Money = z.output<typeof moneyView>;
export type Opening = z.output<typeof openingView>;
export type Reservation = z.output<typeof reservationView>;
export type Site = z.output<typeof siteView>;
export type Tower = z.output<typeof towerView>;
export type Me = Caller & { name?: string };

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
}

export interface Named {
  id: string;
  name: string;
}
