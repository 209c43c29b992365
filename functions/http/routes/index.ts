import type { Route } from '../route.ts';
import { deliveryRoutes } from './events/deliveries.ts';
import { eventRoutes } from './events/events.ts';
import { messageRoutes } from './events/messages.ts';
import { webhookRoutes } from './events/webhooks.ts';
import { accountRoutes } from './identity/accounts.ts';
import { clientRoutes } from './identity/clients.ts';
import { companyRoutes } from './identity/companies.ts';
import { oauthRoutes } from './identity/oauth.ts';
import { signInRoutes } from './identity/sign-in.ts';
import { availabilityRoutes } from './network/availability.ts';
import { fleetRoutes } from './network/fleet.ts';
import { lockerRoutes } from './network/lockers.ts';
import { siteRoutes } from './network/sites.ts';
import { sizeRoutes } from './network/sizes.ts';
import { towerRoutes } from './network/towers.ts';
import { auditRoutes } from './offices/audit.ts';
import { officeRoutes } from './offices/offices.ts';
import { linkRoutes } from './reservations/links.ts';
import { openingRoutes } from './reservations/openings.ts';
import { parcelRoutes } from './reservations/parcels.ts';
import { paymentRoutes } from './reservations/payments.ts';
import { reservationRoutes } from './reservations/reservations.ts';
import { addressRoutes } from './shipping/addresses.ts';
import { shippingRoutes } from './shipping/shipping.ts';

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
