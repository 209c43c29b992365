import { useEffect, useRef, useState } from 'preact/hooks';

const REFRESH = 'cubby:refresh';

export interface Loading<T> {
  data?: T;
  error?: Error;
}

/** A slow load may `show` what it has so far. A routine one was started by the timer alone. */
export type Load<T> = (show: (sofar: T) => void, isRoutine: boolean) => Promise<T>;

/** Has everything on the screen read again. */
export function refresh(): void {
  dispatchEvent(new Event(REFRESH));
}

/**
 * Loads when `key` changes, on `refresh()`, and every so often while the tab is in view. What was
 * loaded stays in place meanwhile.
 */
export function useLoad<T>(key: string, load: Load<T>, everyMs?: number): Loading<T> {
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
    function run(isRoutine = false): void {
      if (phase === 'loading') phase = 'stale';
      if (phase !== 'idle') return;
      phase = 'loading';
      latest
        .current((data) => loaded === undefined && show({ data }), isRoutine)
        .then((data) => {
          loaded = data;
          show({ data });
        })
        .catch((error) => show({ data: loaded, error }))
        .finally(finish);
    }
    run();
    const onRefresh = (): void => run();
    addEventListener(REFRESH, onRefresh);
    const tick = (): unknown => !document.hidden && phase === 'idle' && run(true);
    const timer = everyMs ? setInterval(tick, everyMs) : undefined;
    return () => {
      phase = 'gone';
      removeEventListener(REFRESH, onRefresh);
      clearInterval(timer);
    };
  }, [key, everyMs]);

  return state?.key === key ? state : {};
}
