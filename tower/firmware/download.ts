import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import type { Target } from '../protocol.ts';

const MAX_FIRMWARE_BYTES = 256 * 1024 * 1024;
const MAX_REDIRECTS = 3;

export function isLoopback({ protocol, hostname }: URL): boolean {
  return /^https?:$/.test(protocol) && /^(localhost|\[::1\]|127(\.\d+){3})$/.test(hostname);
}

export const isSecureOrLoopback = (url: URL): boolean =>
  url.protocol === 'https:' || isLoopback(url);

interface Limits {
  allows(url: URL): boolean;
  signal: AbortSignal;
  maxBytes?: number;
}

/** Resolves only if the file at `path` has the target's digest. */
export async function download(target: Target, path: string, limits: Limits): Promise<void> {
  const { maxBytes = MAX_FIRMWARE_BYTES } = limits;
  const body = await open(new URL(target.url), limits, MAX_REDIRECTS);
  const hash = createHash('sha256');
  async function* measured(): AsyncGenerator<Uint8Array> {
    let bytes = 0;
    for await (const chunk of body) {
      bytes += chunk.length;
      if (bytes > maxBytes) throw new Error(`The file is larger than ${maxBytes} bytes.`);
      hash.update(chunk);
      yield chunk;
    }
  }
  await writeFile(path, measured(), { mode: 0o600 });
  if (hash.digest('hex') !== target.sha256) throw new Error('The SHA-256 does not match.');
}

async function open(
  url: URL,
  limits: Limits,
  redirects: number,
): Promise<AsyncIterable<Uint8Array>> {
  if (!limits.allows(url)) {
    throw new Error(`This tower does not download from ${url.protocol}//${url.host}.`);
  }
  const response = await fetch(url, { redirect: 'manual', signal: limits.signal });
  if (response.ok && response.body) return response.body;
  await response.body?.cancel();
  const location = response.headers.get('location');
  if (location && redirects > 0) return open(new URL(location, url), limits, redirects - 1);
  throw new Error(`The download answered ${response.status}.`);
}
