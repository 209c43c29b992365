import { COMMIT } from '../table.ts';
import { type Benchmark, repeat } from './figure.ts';
import { type Book, newSeller } from './seller.ts';
import { seedSite } from './site.ts';

const BOOKINGS = 200;
/** Enough that none of them meets its rate limit. */
const SELLERS = 4;

export const measure: Benchmark = async (rig) => {
  const sellers = await repeat(SELLERS, () => newSeller(rig));
  const site = await seedSite(rig.table, BOOKINGS);
  const lockers = new Set<string | undefined>();
  let busy = 0;
  async function bookOne(book: Book): Promise<void> {
    const { status, body } = await book(site.id);
    if (status === 201) return void lockers.add(body.lockers[0]?.id);
    if (body.code !== 'BUSY') throw new Error(`A booking failed: ${JSON.stringify(body)}`);
    busy++;
    return bookOne(book);
  }

  const crowd = Array.from({ length: BOOKINGS / SELLERS }, () => sellers).flat();
  const { calls } = await rig.table.record(() => Promise.all(crowd.map(bookOne)));
  if (lockers.size !== BOOKINGS) throw new Error(`They got ${lockers.size} different lockers.`);
  const tried = calls.filter(({ operation }) => operation === COMMIT).length;
  const name = 'Transactions tried per booking, 200 at once on 200 lockers';
  return [
    { name, value: tried / BOOKINGS, baseline: 1, unit: '', reach: 2.5 },
    { name: 'Told `BUSY`, and sent again', value: busy, unit: '' },
  ];
};
