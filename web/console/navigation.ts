import { useEffect, useState } from 'preact/hooks';

export function go(path: string): void {
  history.pushState(null, '', path);
  dispatchEvent(new PopStateEvent('popstate'));
}

function followLink(event: MouseEvent): void {
  const link = (event.target as Element).closest('a');
  const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (modified || !link?.getAttribute('href')?.startsWith('/console')) return;
  event.preventDefault();
  go(link.href);
}

/** The address's path. Plain links within the console change it without a page load. */
export function usePath(): string {
  const [, setVisits] = useState(0);
  useEffect(() => {
    const onMove = (): void => setVisits((visits) => visits + 1);
    addEventListener('popstate', onMove);
    addEventListener('click', followLink);
    return () => {
      removeEventListener('popstate', onMove);
      removeEventListener('click', followLink);
    };
  }, []);
  return location.pathname;
}

/** A filter that is kept in the address, so that it survives Back and can be linked to. */
export function useFilter(name: string, fallback = ''): [string, (value: string) => void] {
  const [, setChosen] = useState<string>();
  const set = (value: string): void => {
    const url = new URL(location.href);
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
    history.replaceState(null, '', url);
    setChosen(value);
  };
  return [new URLSearchParams(location.search).get(name) ?? fallback, set];
}
