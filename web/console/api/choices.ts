import type { Choice, Field } from '../parts/field.tsx';
import { getAll } from './api.ts';
import type { Me, Named } from './types.ts';

/** A list of the API as the options of a field. */
export function choicesFrom(path: string): () => Promise<Choice[]> {
  return async () =>
    (await getAll<Partial<Named> & { id: string }>(path)).map(({ id, name }) => [id, name ?? id]);
}

/** Only an admin has to say which company. */
export function companyField({ role }: Me, more: Partial<Field> = {}): Field[] {
  if (role !== 'admin') return [];
  return [{ name: 'companyId', label: 'Company', choices: choicesFrom('/v1/companies'), ...more }];
}
