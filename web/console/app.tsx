import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { get, SIGNED_OUT, signIn } from './api/api.ts';
import { MeContext } from './api/me.ts';
import { leaveForProvider, RETURN_PATH, returnFromProvider } from './api/provider.ts';
import { dropSession, session } from './api/session.ts';
import type { Me } from './api/types.ts';
import { Skeleton } from './parts/states.tsx';
import { SignIn } from './screens/sign-in.tsx';
import { Shell } from './shell.tsx';

/** Signs in as the address says. Credentials leave it before anything else happens. */
async function followAddress(): Promise<void> {
  if (location.pathname.startsWith(RETURN_PATH)) return returnFromProvider();
  const { clientId, clientSecret, company } = Object.fromEntries(
    new URLSearchParams(location.hash.slice(1)),
  );
  if (!clientSecret && !company) return;
  history.replaceState(null, '', location.pathname + location.search);
  dropSession();
  if (!company) return signIn({ clientId: clientId ?? '', clientSecret: clientSecret ?? '' });
  await leaveForProvider(company);
}

export function App(): VNode {
  const [state, setState] = useState<{ me?: Me; reason?: string }>();

  useEffect(() => {
    const start = (): void => {
      setState(undefined);
      followAddress()
        .then(async () => setState({ me: session() && (await get<Me>('/v1/me')) }))
        .catch((error) => setState({ reason: error.message }));
    };
    start();
    addEventListener('hashchange', start);
    addEventListener(SIGNED_OUT, (event) => setState({ reason: (event as CustomEvent).detail }));
  }, []);

  if (!state) {
    return (
      <main class="gate">
        <Skeleton />
      </main>
    );
  }
  if (!state.me) return <SignIn reason={state.reason} onSignedIn={(me) => setState({ me })} />;
  return (
    <MeContext.Provider value={state.me}>
      <Shell />
    </MeContext.Provider>
  );
}
