import type { Route } from '../route.ts';
import { accountRoutes } from './accounts.ts';
import { addressRoutes } from './addresses.ts';
import { auditRoutes } from './audit.ts';
import { availabilityRoutes } from './availability.ts';
import { clientRoutes } from './clients.ts';
import { companyRoutes } from './companies.ts';
import { deliveryRoutes } from './deliveries.ts';
import { eventRoutes } from './events.ts';
import { fleetRoutes } from './fleet.ts';
import { linkRoutes } from './links.ts';
import { lockerRoutes } from './lockers.ts';
import { messageRoutes } from './messages.ts';
import { oauthRoutes } from './oauth.ts';
import { officeRoutes } from './offices.ts';
import { openingRoutes } from './openings.ts';
import { parcelRoutes } from './parcels.ts';
import { paymentRoutes } from './payments.ts';
import { reservationRoutes } from './reservations.ts';
import { shippingRoutes } from './shipping.ts';
import { signInRoutes } from './sign-in.ts';
import { siteRoutes } from './sites.ts';
import { sizeRoutes } from './sizes.ts';
import { towerRoutes } from './towers.ts';
import { webhookRoutes } from './webhooks.ts';

export const ROUTES_BY_TAG: Record<string, Route[]> = {
  Tokens: [...oauthRoutes, ...signInRoutes],
  Companies: companyRoutes,
  Clients: clientRoutes,
  Accounts: accountRoutes,
  Sizes: sizeRoutes,
  Sites: siteRoutes,
  Availability: availabilityRoutes,
  Towers: towerRoutes,
  Lockers: lockerRoutes,
  Reservations: reservationRoutes,
  Parcels: parcelRoutes,
  Offices: officeRoutes,
  Audit: auditRoutes,
  Openings: openingRoutes,
  Links: linkRoutes,
  Payments: paymentRoutes,
  Addresses: addressRoutes,
  Shipping: shippingRoutes,
  Fleet: fleetRoutes,
  Events: eventRoutes,
  Webhooks: [...webhookRoutes, ...deliveryRoutes],
  Messages: messageRoutes,
};

export const ROUTES: Route[] = Object.values(ROUTES_BY_TAG).flat();
