import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { cachedSecret } from './secrets.ts';

const IV_BYTES = 12;
const TAG_BYTES = 16;

/**
 * The keys secret: `{"active": "2", "1": "…", "2": "…"}`. New work uses the active key, and the
 * others still open what they made. Each use has its own key, derived from the root.
 */
export class Keyring {
  readonly activeId: string;
  readonly #roots: Map<string, string>;
  readonly #derived = new Map<string, Buffer>();

  constructor({ active = '', ...roots }: Record<string, string>) {
    this.activeId = active;
    this.#roots = new Map(Object.entries(roots));
  }

  has(keyId: string): boolean {
    return this.#roots.has(keyId);
  }

  derive(use: string, keyId: string = this.activeId): Buffer {
    const root = this.#roots.get(keyId);
    if (root === undefined) throw new Error(`The keys secret has no key "${keyId}".`);
    const name = `${keyId}/${use}`;
    const key =
      this.#derived.get(name) ?? Buffer.from(hkdfSync('sha256', root, '', `cubby/${use}`, 32));
    this.#derived.set(name, key);
    return key;
  }

  /** A keyed hash, by which a secret can be looked up without being stored. */
  digest(scope: string, secret: string, keyId: string = this.activeId): string {
    const mac = createHmac('sha256', this.derive('digest', keyId));
    return mac.update(`${scope}\n${secret}`).digest().subarray(0, 16).toString('base64url');
  }

  /** Every digest that the secret may have been stored under. */
  digests(scope: string, secret: string): string[] {
    return [...this.#roots.keys()].map((keyId) => this.digest(scope, secret, keyId));
  }

  /** Encrypts for one owner: the result does not open if it is copied onto another item. */
  seal(ownerId: string, text: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.derive('seal'), iv);
    cipher.setAAD(Buffer.from(ownerId));
    const body = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
    const sealed = Buffer.concat([iv, cipher.getAuthTag(), body]);
    return `${this.activeId}.${sealed.toString('base64url')}`;
  }

  open(ownerId: string, sealed: string): string {
    const dot = sealed.lastIndexOf('.');
    const bytes = Buffer.from(sealed.slice(dot + 1), 'base64url');
    const key = this.derive('seal', sealed.slice(0, dot));
    const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, IV_BYTES));
    decipher.setAAD(Buffer.from(ownerId));
    decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
    const body = bytes.subarray(IV_BYTES + TAG_BYTES);
    return Buffer.concat([decipher.update(body), decipher.final()]).toString('utf8');
  }
}

export const keyring: () => Promise<Keyring> = cachedSecret(
  'keysSecretArn',
  (json: Record<string, string>) => new Keyring(json),
);
