import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { refresh } from '../api/load.ts';
import { toast } from './toast.tsx';

interface Props {
  run: () => Promise<unknown>;
  /** The toast on success. */
  done?: string;
  look?: string;
  children: ComponentChildren;
}

/** A button that does its work at once, and says how it went. */
export function Action({ run, done, look, children }: Props): VNode {
  const [busy, setBusy] = useState(false);
  async function press(): Promise<void> {
    if (busy) return;
    setBusy(true);
    try {
      await run();
      if (done) toast(done);
    } catch (error) {
      toast((error as Error).message, true);
    }
    setBusy(false);
    refresh();
  }
  return (
    <button type="button" class={look} aria-disabled={busy} onClick={press}>
      {children}
    </button>
  );
}
