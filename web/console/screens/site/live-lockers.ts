import { useMemo } from 'preact/hooks';
import { get, getAll } from '../../api/api.ts';
import { type Load, type Loading, useLoad } from '../../api/load.ts';
import { isOneOf, READERS, useMe } from '../../api/me.ts';
import type { Event, Locker, Page } from '../../api/types.ts';

const LOOK_EVERY_MS = 4000;
/** The feed does not tell of new lockers, other companies' parcels, or a booking that begins. */
const READ_ALL_EVERY_MS = 60_000;
const EVENTS_READ = 50;
/** Past this many lockers, the list is cheaper than reading each. */
const MAX_SINGLE_READS = 10;

function lockerIdsOf({ data }: Event): string[] {
  return [data.lockerId, data.lockerIds, data.leftLockerIds].flat().filter(Boolean).map(String);
}

/** Reads a site's lockers once, and after that only those that the feed names. */
function follow(siteId: string, hasFeed: boolean): Load<Locker[]> {
  let lockers: Locker[] = [];
  let readAllAt = 0;
  let seen = new Set<string>();

  async function catchUp(news: Event[]): Promise<Locker[] | undefined> {
    const here = news.filter(({ data }) => data.siteId === siteId);
    const ids = [...new Set(here.flatMap(lockerIdsOf))];
    if (news.length === EVENTS_READ || ids.length > MAX_SINGLE_READS) return undefined;
    // A tower's maintenance changes lockers that its event does not name.
    if (here.some(({ type }) => type === 'tower.changed' || type === 'locker.deleted'))
      return undefined;
    if (ids.length === 0) return lockers;
    const fresh = await Promise.all(ids.map((id) => get<Locker>(`/v1/lockers/${id}`)));
    const byId = new Map([...lockers, ...fresh].map((locker) => [locker.id, locker]));
    return [...byId.values()];
  }

  return async (show, isRoutine) => {
    const query = { order: 'newest', limit: EVENTS_READ };
    const events = hasFeed ? (await get<Page<Event>>('/v1/events', query)).items : [];
    const news = events.filter(({ id }) => !seen.has(id));
    const isDue = !isRoutine || Date.now() - readAllAt > READ_ALL_EVERY_MS;
    const caughtUp = isDue ? undefined : await catchUp(news).catch(() => undefined);
    lockers = caughtUp ?? (await getAll<Locker>(`/v1/sites/${siteId}/lockers`, show));
    if (!caughtUp) readAllAt = Date.now();
    seen = new Set(events.map(({ id }) => id));
    return lockers;
  };
}

export function useLiveLockers(siteId: string): Loading<Locker[]> {
  const hasFeed = isOneOf(useMe(), [...READERS, 'employee']);
  return useLoad(
    siteId,
    useMemo(() => follow(siteId, hasFeed), [siteId, hasFeed]),
    LOOK_EVERY_MS,
  );
}
