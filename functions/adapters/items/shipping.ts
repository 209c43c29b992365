import type { Origin } from '../../domain/shipping/address.ts';
import type { CarrierEndpoint, Shipment } from '../../domain/shipping/shipment.ts';
import type { Kind } from '../table/kind.ts';
import { dueKey } from './due.ts';
import { ownedKeys } from './owned.ts';
import { childrenTally } from './sites.ts';

export const addresses: Kind<Origin> = {
  name: 'address',
  indexes: (origin) => ownedKeys('address', origin),
  shares: ({ companyId }) => [{ tally: childrenTally(companyId), count: 'address', amount: 1 }],
};

export const CARRIER_ENDPOINT_ID = 'carrier';

export const carrierEndpoints: Kind<CarrierEndpoint> = { name: 'endpoint' };

export const shipments: Kind<Shipment> = {
  name: 'shipment',
  indexes: ({ id, voidAt }) => ({ due: dueKey(id, voidAt) }),
};
