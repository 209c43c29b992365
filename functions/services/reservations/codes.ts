import { randomCode } from '../../adapters/ids.ts';
import { codeGuard, reservations } from '../../adapters/items/reservations.ts';
import { keyring } from '../../adapters/keys.ts';
import type { Transaction } from '../../adapters/table/transaction.ts';
import { type Caller, forbidden, seesCode } from '../../domain/access.ts';
import { found, invalid } from '../../domain/problem.ts';
import {
  CODE_NAMES,
  type Code,
  type CodeName,
  normalizeCode,
  type SuppliedCodes,
} from '../../domain/reservations/codes.ts';
import { asOf } from '../../domain/reservations/passage.ts';
import {
  amend,
  assertStatus,
  LIVE,
  type Reservation,
} from '../../domain/reservations/reservation.ts';
import { record } from './record.ts';

type Owner = Pick<Reservation, 'id' | 'siteId'>;
type Codes = Reservation['codes'];

/** If a random code is live at the site already, its guard fails the commit and another is drawn. */
export async function newCode({ id, siteId }: Owner, supplied?: string): Promise<Code> {
  const keys = await keyring();
  const code = supplied === undefined ? randomCode() : normalizeCode(supplied);
  const made = { digest: keys.digest(siteId, code), sealed: keys.seal(id, code) };
  return supplied === undefined ? made : { ...made, supplied: true };
}

function byName(names: string[], supplied: SuppliedCodes): Partial<Record<CodeName, string>> {
  if (supplied.pickupCode && !names.includes('pickup'))
    throw invalid('pickupCode', 'has no use here');
  if (supplied.dropoffCode && !names.includes('dropoff'))
    throw invalid('dropoffCode', 'has no use here');
  return { dropoff: supplied.dropoffCode, pickup: supplied.pickupCode };
}

export async function newCodes(
  owner: Owner,
  names: CodeName[],
  supplied: SuppliedCodes = {},
): Promise<Codes> {
  const own = byName(names, supplied);
  return Object.fromEntries(
    await Promise.all(names.map(async (name) => [name, await newCode(owner, own[name])])),
  );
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

export async function revealCode(
  caller: Caller,
  reservation: Reservation,
  wanted: string,
): Promise<string> {
  const name = found(
    'code',
    CODE_NAMES.find((each) => each === wanted),
  );
  if (!seesCode(caller, reservation, name))
    throw forbidden(`The role ${caller.role} cannot see the ${name} code.`);
  return found('code', (await revealCodes(reservation, (each) => each === name))[name]);
}

export async function isTakenByAnother(
  tx: Transaction,
  id: string,
  guard: string,
): Promise<boolean> {
  return ((await tx.holder(reservations, guard))?.id ?? id) !== id;
}

/** The codes after a change. They go along to another site, unless one is in use there. */
export async function recode(
  tx: Transaction,
  before: Reservation,
  siteId: string,
  supplied: SuppliedCodes,
): Promise<Codes> {
  const { id } = before;
  const keys = await keyring();
  const own = byName(Object.keys(before.codes), supplied);
  const entries = Object.entries(before.codes).map(async ([name, code]) => {
    const chosen = own[name as CodeName];
    if (chosen !== undefined) return [name, await newCode({ id, siteId }, chosen)];
    if (siteId === before.siteId) return [name, code];
    const digest = keys.digest(siteId, keys.open(id, code.sealed));
    const redraw = !code.supplied && (await isTakenByAnother(tx, id, codeGuard(siteId, digest)));
    return [name, redraw ? await newCode({ id, siteId }) : { ...code, digest }];
  });
  return Object.fromEntries(await Promise.all(entries));
}

export async function replaceCode(
  tx: Transaction,
  stored: Reservation,
  name: string,
): Promise<Reservation> {
  const current = asOf(stored, tx.now);
  found(
    'code',
    CODE_NAMES.find((each) => each === name && stored.codes[each]),
  );
  assertStatus(current, LIVE, 'given a new code');
  const codes = { ...stored.codes, [name]: await newCode(stored) };
  const fact = { type: 'reservation.code_replaced', at: tx.now, data: { name } } as const;
  return record(tx, amend(current, { codes }, fact));
}

export async function findByCode(
  tx: Transaction,
  siteId: string,
  code: string,
): Promise<{ reservation: Reservation; name: CodeName } | undefined> {
  const digests = (await keyring()).digests(siteId, normalizeCode(code));
  const holders = digests.map((digest) => tx.holder(reservations, codeGuard(siteId, digest)));
  const reservation = (await Promise.all(holders)).find((each) => each !== undefined);
  const name = CODE_NAMES.find((each) => digests.includes(reservation?.codes[each]?.digest ?? ''));
  return reservation && name && { reservation, name };
}
