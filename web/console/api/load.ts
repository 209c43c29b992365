import { useEffect, useRef, useState } from 'preact/hooks';

const REFRESH = 'cubby:refresh';

export interface Loading<T> {
  data?: T;
  error?: Error;
}

/** Has everything on the screen read again. */
export function refresh(): void {
  dispatchEvent(new Event(REFRESH));
}

/**
 * Loads when `key` changes, on `refresh()`, and every so often while the tab is in view. What was
 * loaded stays in place meanwhile. A slow load may `show` what it has so far.
 */
export function useLoad<T>(
  key: string,
  load: (show: (sofar: T) => void) => Promise<T>,
  everyMs?: number,
): Loading<T> {
  const [state, setState] = useState<Loading<T> & { key: string }>();
  const latest = useRef(load);
  latest.current = load;

  useEffect(() => {
    let phase: 'idle' | 'loading' | 'stale' | 'gone' = 'idle';
    let loaded: T | undefined;
    const show = (next: Loading<T>): unknown => phase !== 'gone' && setState({ key, ...next });
    const finish = (): void => {
      const again = phase === 'stale';
      if (phase !== 'gone') phase = 'idle';
      if (again) run();
    };
    function run(): void {
      if (phase === 'loading') phase = 'stale';
      if (phase !== 'idle') return;
      phase = 'loading';
      latest
        .current((data) => loaded === undefined && show({ data }))
        .then((data) => {
          loaded = data;
          show({ data });
        })
        .catch((error) => show({ data: loaded, error }))
        .finally(finish);
    }
    run();
    addEventListener(REFRESH, run);
    const tick = (): unknown => !document.hidden && phase === 'idle' && run();
    const timer = everyMs ? setInterval(tick, everyMs) : undefined;
    return () => {
      phase = 'gone';
      removeEventListener(REFRESH, run);
      clearInterval(timer);
    };
  }, [key, everyMs]);

  return state?.key === key ? state : {};
}
