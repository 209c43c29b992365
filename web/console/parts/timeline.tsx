import type { VNode } from 'preact';
import type { Event } from '../api/types.ts';
import { moment, words } from '../format.ts';

export type Step = Pick<Event, 'type' | 'timestamp' | 'data'>;

/** With `linked`, an event of a reservation leads to it. */
export function Timeline({ events, linked }: { events: Step[]; linked?: boolean }): VNode {
  return (
    <ol class="timeline">
      {events.map(({ type, timestamp, data }, index) => {
        const { reservationId, reference, reason, refusal, purpose, via } = data;
        const notes = [reason ?? refusal, purpose, via && `by ${via}`].filter(Boolean);
        return (
          <li key={index}>
            <b>{words(type.replace('reservation.', ''))}</b>{' '}
            {linked && reservationId ? (
              <a
                href={`/console/reservations/${reservationId}`}
              >{`${reference ?? 'Reservation'}`}</a>
            ) : null}
            <small class="soft">{[moment(timestamp), ...notes].join(' · ')}</small>
          </li>
        );
      })}
    </ol>
  );
}
