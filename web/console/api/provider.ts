import { read, send } from './send.ts';
import { keepSession } from './session.ts';

const KEY = 'cubby.sign-in';
export const RETURN_PATH = '/console/signed-in/';

function base64url(bytes: Uint8Array): string {
  const text = btoa(String.fromCharCode(...bytes));
  return text.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function random(): string {
  return base64url(crypto.getRandomValues(new Uint8Array(32)));
}

/** Leaves for the company's identity provider, as a public client with PKCE. */
export async function leaveForProvider(companyId: string): Promise<void> {
  const company = encodeURIComponent(companyId);
  const { authorizationEndpoint, clientId } = await read<{
    authorizationEndpoint: string;
    clientId: string;
  }>(send('GET', `/oauth/providers/${company}`));
  // One address per company, so that one company's provider cannot be handed another's code.
  const redirectUri = `${location.origin}${RETURN_PATH}${company}`;
  const started = { companyId, redirectUri, state: random(), codeVerifier: random() };
  sessionStorage.setItem(KEY, JSON.stringify(started));
  const hash = await crypto.subtle.digest(
    'SHA-256',
    new TextEncoder().encode(started.codeVerifier),
  );
  const url = new URL(authorizationEndpoint);
  const fields = {
    response_type: 'code',
    client_id: clientId,
    redirect_uri: redirectUri,
    scope: 'openid profile email',
    state: started.state,
    code_challenge: base64url(new Uint8Array(hash)),
    code_challenge_method: 'S256',
  };
  for (const [name, value] of Object.entries(fields)) url.searchParams.set(name, value);
  location.assign(url);
}

export async function returnFromProvider(): Promise<void> {
  const { origin, pathname, searchParams: answer } = new URL(location.href);
  const { companyId, state, ...grant } = JSON.parse(sessionStorage.getItem(KEY) ?? '{}');
  sessionStorage.removeItem(KEY);
  history.replaceState(null, '', '/console');
  if (answer.get('state') !== state || origin + pathname !== grant.redirectUri) {
    throw new Error('That sign-in was not started here. Please try again.');
  }
  const code = answer.get('code');
  if (!code) throw new Error(`Your company did not sign you in: ${answer.get('error')}.`);
  const path = `/oauth/providers/${companyId}/token`;
  const { idToken } = await read<{ idToken: string }>(send('POST', path, { code, ...grant }));
  keepSession({ token: idToken, companyId });
}
