import { AwsError } from '../aws/service.ts';
import type { Ground } from '../cloud.ts';
import { signRequest } from './signing.ts';

/** AWS promises only "a few minutes". */
const DROPPED_AFTER_MS = 5 * 60_000;

export type CertificateStatus = 'ACTIVE' | 'INACTIVE' | 'REVOKED';

interface Certificate {
  status: CertificateStatus;
  policies: string[];
}

interface Thing {
  /** Absent until the first is attached. */
  certificates?: string[];
}

function including(names: string[], name: string, included: boolean): string[] {
  return [...names.filter((each) => each !== name), ...(included ? [name] : [])];
}

function notFound(what: string): AwsError {
  return new AwsError('ResourceNotFoundException', `${what} does not exist`, 404);
}

/** Things, certificates, and what is attached to which. */
export class Registry {
  readonly #ground: Ground;
  readonly #disconnect: (clientId: string) => void;
  readonly #things: Map<string, Thing>;
  readonly #certificates: Map<string, Certificate>;

  constructor(ground: Ground, disconnect: (clientId: string) => void) {
    this.#ground = ground;
    this.#disconnect = disconnect;
    this.#things = ground.store.map('iot-things');
    this.#certificates = ground.store.map('iot-certificates');
  }

  /**
   * There is no TLS here, so a client is taken to hold its thing's certificates. One that never had
   * any is let in, so that a tower can be tried without provisioning it.
   */
  admits(clientId: string): boolean {
    const works = (id: string): boolean => {
      const { status, policies } = this.#certificate(id);
      return status === 'ACTIVE' && policies.length > 0;
    };
    return this.#things.get(clientId)?.certificates?.some(works) ?? true;
  }

  createThing(name: string): void {
    if (!this.#things.has(name)) this.#things.set(name, {});
  }

  async createCertificate(csr: string, active: boolean): Promise<{ id: string; pem: string }> {
    const signed = await signRequest(csr, this.#ground.clock.now());
    this.#certificates.set(signed.id, { status: active ? 'ACTIVE' : 'INACTIVE', policies: [] });
    return signed;
  }

  setStatus(id: string, status: CertificateStatus): void {
    const certificate = this.#certificate(id);
    if (certificate.status === 'REVOKED' && status !== 'REVOKED') {
      throw new AwsError('CertificateStateException', `Certificate ${id} is revoked`, 406);
    }
    this.#certificates.set(id, { ...certificate, status });
    if (status === 'ACTIVE') return;
    const { clock } = this.#ground;
    for (const [name, { certificates }] of this.#things) {
      if (!certificates?.includes(id)) continue;
      clock.at(clock.now() + DROPPED_AFTER_MS, () => this.admits(name) || this.#disconnect(name));
    }
  }

  setPolicy(id: string, policy: string, attached: boolean): void {
    const certificate = this.#certificate(id);
    if (!this.#ground.template.ofType('AWS::IoT::Policy').some(({ name }) => name === policy)) {
      throw notFound(`Policy ${policy}`);
    }
    const policies = including(certificate.policies, policy, attached);
    this.#certificates.set(id, { ...certificate, policies });
  }

  setThing(id: string, name: string, attached: boolean): void {
    this.#certificate(id);
    const thing = this.#things.get(name);
    if (!thing) throw notFound(`Thing ${name}`);
    this.#things.set(name, { certificates: including(thing.certificates ?? [], id, attached) });
  }

  #certificate(id: string): Certificate {
    const certificate = this.#certificates.get(id);
    if (!certificate) throw notFound(`Certificate ${id}`);
    return certificate;
  }
}
