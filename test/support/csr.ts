import { KeyObject, webcrypto } from 'node:crypto';
import { Pkcs10CertificateRequestGenerator } from '@peculiar/x509';

export const P256 = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

export async function newRequest(signingAlgorithm = P256) {
  const keys = await webcrypto.subtle.generateKey(signingAlgorithm, true, ['sign', 'verify']);
  const name = 'CN=tower';
  const request = await Pkcs10CertificateRequestGenerator.create({ name, keys, signingAlgorithm });
  return { csr: request.toString('pem'), privateKey: KeyObject.from(keys.privateKey) };
}
