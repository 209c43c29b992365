import { createHash, createPublicKey, webcrypto } from 'node:crypto';
import { Pkcs10CertificateRequest, X509CertificateGenerator } from '@peculiar/x509';
import { invalid } from './shadows.ts';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const CURVES = ['prime256v1', 'secp384r1', 'secp521r1'];
const MIN_RSA_BITS = 2048;
/** When all of IoT Core's own certificates expire. */
const NOT_AFTER = new Date('2049-12-31T23:59:59Z');

async function isAcceptable(request: Pkcs10CertificateRequest): Promise<boolean> {
  const key = createPublicKey(request.publicKey.toString('pem'));
  const { modulusLength = 0, namedCurve = '' } = key.asymmetricKeyDetails ?? {};
  return (modulusLength >= MIN_RSA_BITS || CURVES.includes(namedCurve)) && request.verify();
}

async function readRequest(pem: string): Promise<Pkcs10CertificateRequest> {
  try {
    const request = new Pkcs10CertificateRequest(pem);
    if (pem.includes('CERTIFICATE REQUEST-----') && (await isAcceptable(request))) return request;
  } catch {
    // Refused below, like a request with a weak key or a wrong signature.
  }
  throw invalid('CSR violates constraints');
}

/** Nothing here checks a certificate's issuer, so each is signed by a key that is not kept. */
export async function signRequest(csr: string, now: number): Promise<{ id: string; pem: string }> {
  const { subjectName, publicKey } = await readRequest(csr);
  const { privateKey } = await webcrypto.subtle.generateKey(ALGORITHM, false, ['sign', 'verify']);
  const certificate = await X509CertificateGenerator.create({
    subject: subjectName,
    issuer: 'CN=Cubby sandbox',
    notBefore: new Date(now),
    notAfter: NOT_AFTER,
    publicKey,
    signingKey: privateKey,
    signingAlgorithm: ALGORITHM,
  });
  const id = createHash('sha256').update(Buffer.from(certificate.rawData)).digest('hex');
  return { id, pem: `${certificate.toString('pem')}\n` };
}
