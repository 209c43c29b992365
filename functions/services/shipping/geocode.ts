import type { IntendedUse } from '../../adapters/aws/geocoder.ts';
import type { Address } from '../../domain/network/site.ts';
import { invalid } from '../../domain/problem.ts';
import { addressLine, type Match, onlyMatch } from '../../domain/shipping/address.ts';

/** The longest `QueryText` that Amazon Location Service takes. */
const MAX_LINE = 200;

/** The one place that an address, a town or a postal code means. Each call is paid for. */
export async function geocode(address: Address, use: IntendedUse = 'SingleUse'): Promise<Match> {
  const line = addressLine(address);
  if (line.length > MAX_LINE) throw invalid('address', `must have ${MAX_LINE} characters at most`);
  // Few requests need the client, so it is no part of a cold start.
  const { findMatches } = await import('../../adapters/aws/geocoder.ts');
  return onlyMatch(await findMatches(line, use));
}
