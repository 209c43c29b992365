import type { VNode } from 'preact';
import { get } from '../../api/api.ts';
import { useLoad } from '../../api/load.ts';
import { Refusal } from '../../api/send.ts';
import type { Event, Locker, Page, Reservation, Tower } from '../../api/types.ts';
import { moment } from '../../format.ts';
import { Card } from '../../parts/card.tsx';
import { Name } from '../../parts/name.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { titleOf } from '../reservations/words.ts';

interface Trouble {
  kind: string;
  title: string;
  note: string;
  siteId: string;
  path: string;
}

const EACH_KIND = 20;

async function first<T>(path: string): Promise<T[]> {
  return (await get<Page<T>>(path, { limit: EACH_KIND })).items;
}

/** The feed says which doors were left open, and each locker whether it still is. */
async function openDoors(): Promise<Locker[]> {
  const events = await first<Event>('/v1/events?type=locker.left_open&order=newest');
  const lockers = await Promise.all(
    [...new Set(events.map(({ data }) => data.lockerId))].map((id) =>
      get<Locker>(`/v1/lockers/${id}`).catch((error) => {
        if (!(error instanceof Refusal && error.status === 404)) throw error;
      }),
    ),
  );
  return lockers.flatMap((locker) => (locker?.doorOpen ? [locker] : []));
}

async function troubles(): Promise<Trouble[][]> {
  const [offline, low, doors, expired] = await Promise.all([
    first<Tower>('/v1/towers?online=false'),
    first<Tower>('/v1/towers?batteryLow=true'),
    openDoors(),
    first<Reservation>('/v1/reservations?status=expired'),
  ]);
  const at = ({ siteId }: { siteId: string }): Pick<Trouble, 'siteId' | 'path'> => ({
    siteId,
    path: `sites/${siteId}`,
  });
  return [
    offline.map((tower) => ({
      kind: 'offline',
      title: tower.name,
      ...at(tower),
      note: tower.lastSeenAt ? `Seen ${moment(tower.lastSeenAt)}` : 'Never seen',
    })),
    doors.map((locker) => ({
      kind: 'door_open',
      title: `Locker ${locker.number}`,
      ...at(locker),
      note: 'Left open',
    })),
    low.map((tower) => ({
      kind: 'low_battery',
      title: tower.name,
      ...at(tower),
      note: tower.battery === undefined ? 'In a lock' : `Tower at ${tower.battery}%`,
    })),
    expired.map((each) => ({
      kind: 'expired',
      title: titleOf(each),
      siteId: each.siteId,
      path: `reservations/${each.id}`,
      note: `Clear locker ${each.lockers.map(({ number }) => number).join(', ')}`,
    })),
  ];
}

export function Attention(): VNode {
  const found = useLoad('troubles', troubles, 30_000);
  const cutShort = found.data?.some((kind) => kind.length === EACH_KIND);
  return (
    <Card title="Needs attention" note={cutShort && `The first ${EACH_KIND} of each kind`}>
      <Loaded from={found}>
        {(kinds) =>
          kinds.flat().length === 0 ? (
            <Empty icon="check" title="All is well">
              No tower is offline or low, no door is open, and nothing has expired.
            </Empty>
          ) : (
            <ul class="rows">
              {kinds.flat().map(({ kind, title, note, siteId, path }) => (
                <li key={kind + path + title}>
                  <Status is={kind} />
                  <a href={`/console/${path}`}>
                    {title}
                    <small class="soft">
                      <Name of="sites" id={siteId} /> · {note}
                    </small>
                  </a>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}
