import type { VNode } from 'preact';
import { get } from '../api/api.ts';
import { useLoad } from '../api/load.ts';
import { session } from '../api/session.ts';
import type { Named } from '../api/types.ts';

const KEPT_MS = 30_000;
const names = new Map<string, Promise<string>>();

/** The rows of a list often name the same thing, which is then read once. */
function nameAt(path: string): Promise<string> {
  const key = `${session()?.token} ${path}`;
  const kept = names.get(key);
  if (kept) return kept;
  const name = get<Named>(path).then((thing) => thing.name);
  names.set(key, name);
  setTimeout(() => names.delete(key), KEPT_MS);
  return name;
}

/** The name of a thing of which only the id is at hand. */
export function Name({ of, id }: { of: 'sites' | 'accounts' | 'companies'; id: string }): VNode {
  const { data, error } = useLoad(id, () => nameAt(`/v1/${of}/${id}`));
  return <span>{data ?? (error ? id : '…')}</span>;
}
