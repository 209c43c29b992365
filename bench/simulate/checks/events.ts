import { grouped, type History, latest } from '../history.ts';

/** Also looks for events that were never written, which no webhook could miss. */
export function* eventsArrive(history: History): Generator<string> {
  const events = latest(history, 'event');
  for (const [companyId, ids] of Object.entries(history.delivered)) {
    const [taken, own] = [new Set(ids), events.filter((event) => event.companyId === companyId)];
    for (const { id, type } of own) {
      if (!taken.delete(id)) yield `${type} ${id} never reached its webhook`;
    }
    for (const id of taken) yield `The webhook of ${companyId} got ${id}, which is not its event`;
  }

  const ofSubject = grouped(events, (event) => event.subjectId);
  for (const { id, history: steps } of latest(history, 'reservation')) {
    const own = ofSubject(id).toSorted((a, b) => a.sequence - b.sequence);
    if (own.some(({ sequence }, index) => sequence !== index + 1)) {
      yield `The events of ${id} are numbered ${own.map(({ sequence }) => sequence)}`;
    }
    for (const { status } of steps) {
      if (!own.some(({ type }) => type === `reservation.${status}`)) {
        yield `${id} became ${status} with no event`;
      }
    }
  }
}
