import type { Route } from '../route.ts';
import { oauthRoutes } from './identity/oauth.ts';
import { openingRoutes } from './reservations/openings.ts';
import { reservationRoutes } from './reservations/reservations.ts';

/** What nearly every call is for, and all that the API loads until it is asked for another route. */
export const EVERYDAY_ROUTES: Route[] = [...oauthRoutes, ...reservationRoutes, ...openingRoutes];
