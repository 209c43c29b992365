import { randomCode } from '../../adapters/ids.ts';
import { codeGuard, reservations } from '../../adapters/items/reservations.ts';
import { keyring } from '../../adapters/keys.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import {
  CODE_NAMES,
  type Code,
  type CodeName,
  type Reservation,
} from '../../domain/reservations/reservation.ts';

type Owner = Pick<Reservation, 'id' | 'siteId'>;

/** If it happens to be live at the site already, its guard fails the commit and another is drawn. */
export async function newCode({ id, siteId }: Owner): Promise<Code> {
  const keys = await keyring();
  const code = randomCode();
  return { digest: keys.digest(siteId, code), sealed: keys.seal(id, code) };
}

export async function newCodes(owner: Owner): Promise<Reservation['codes']> {
  const entries = CODE_NAMES.map(async (name) => [name, await newCode(owner)]);
  return Object.fromEntries(await Promise.all(entries));
}

export async function revealCodes(
  { id, codes }: Reservation,
  mayShow: (name: CodeName) => boolean,
): Promise<Partial<Record<CodeName, string>>> {
  const keys = await keyring();
  return Object.fromEntries(
    CODE_NAMES.filter(mayShow).flatMap((name) =>
      codes[name] ? [[name, keys.open(id, codes[name].sealed)]] : [],
    ),
  );
}

export async function findByCode(
  tx: Transaction,
  siteId: string,
  code: string,
): Promise<{ reservation: Reservation; name: CodeName } | undefined> {
  const digests = (await keyring()).digests(siteId, code);
  const holders = digests.map((digest) => tx.holder(reservations, codeGuard(siteId, digest)));
  const reservation = (await Promise.all(holders)).find((each) => each !== undefined);
  const name = CODE_NAMES.find((each) => digests.includes(reservation?.codes[each]?.digest ?? ''));
  return reservation && name && { reservation, name };
}
