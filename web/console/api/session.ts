export interface Credentials {
  clientId: string;
  clientSecret: string;
}

export interface Session {
  token: string;
  /** How far the API's clock is ahead of this device's. */
  aheadMs: number;
  /** With these, or else through the company's provider, an expired token is replaced. */
  credentials?: Credentials;
  companyId?: string;
}

/** Session storage belongs to one tab, and goes with it. */
const KEY = 'cubby.session';
/** Cubby's own tokens say only when they end. */
const TOKEN_LIFE_SECONDS = 3600;

export function session(): Session | undefined {
  return JSON.parse(sessionStorage.getItem(KEY) ?? 'null') ?? undefined;
}

function issuedAt(token: string): number {
  const claims = (token.split('.')[1] ?? '').replaceAll('-', '+').replaceAll('_', '/');
  const { iat, exp } = JSON.parse(atob(claims));
  return (iat ?? exp - TOKEN_LIFE_SECONDS) * 1000;
}

export function keepSession(kept: Omit<Session, 'aheadMs'>): void {
  const aheadMs = issuedAt(kept.token) - Date.now();
  sessionStorage.setItem(KEY, JSON.stringify({ ...kept, aheadMs }));
}

export function dropSession(): void {
  sessionStorage.removeItem(KEY);
}

/** The time by the API's clock. */
export function now(): number {
  return Date.now() + (session()?.aheadMs ?? 0);
}
