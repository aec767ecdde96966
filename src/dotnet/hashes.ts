import { createHash } from 'node:crypto';

const algorithmsByStrength = ['sha512', 'sha384', 'sha256'];
const FINGERPRINT = 'fingerprint-';

export const hashOf = (bytes: Uint8Array | string, algorithm = 'sha256'): string =>
  `${algorithm}-${createHash(algorithm).update(bytes).digest('base64')}`;

/** The ten characters that the SDK puts in a file's name from .NET 9: base 36 of the hash's first nine bytes. */
export function fingerprintOf(sha256: string): string {
  const head = Buffer.from(sha256.slice('sha256-'.length), 'base64').subarray(0, 9).reverse();
  const signed = BigInt.asIntN(72, BigInt(`0x0${head.toString('hex')}`));
  const digits = (signed < 0n ? -signed : signed).toString(36).padStart(10, '0');
  return [...digits].reverse().slice(0, 10).join('');
}

export const fingerprintClaim = (fingerprint: string): string => FINGERPRINT + fingerprint;

/** A browser heeds only the strongest algorithm that an `integrity` value lists. */
export function algorithmOf(claim: string): string {
  return algorithmsByStrength.find((algorithm) => claim.includes(`${algorithm}-`)) ?? 'sha256';
}

/** A browser ignores an `integrity` value with no algorithm that it knows. */
export const isIntegrityValue = (value: string): boolean => /(^|\s)sha(256|384|512)-\S/.test(value);

const canonical = (hash: string): string =>
  hash.slice(0, 7) +
  hash
    .slice(7)
    .replace(/\?.*|=/g, '')
    .replaceAll('-', '+')
    .replaceAll('_', '/');

/** What a body with these hashes would have to be declared as, in the claim's own notation. */
export function actualFor(claim: string, hashes: string[]): string {
  const hash = hashes.find((candidate) => candidate.startsWith(algorithmOf(claim))) ?? '';
  return claim.startsWith(FINGERPRINT) ? fingerprintClaim(fingerprintOf(hash)) : hash;
}

export function satisfies(claim: string, hashes: string[]): boolean {
  const actual = canonical(actualFor(claim, hashes));
  return claim.trim().split(/\s+/).map(canonical).includes(actual);
}

export const bytesSatisfy = (claim: string, bytes: Uint8Array): boolean =>
  satisfies(claim, [hashOf(bytes, algorithmOf(claim))]);

/** The hash of the one inline script that Blazor adds to the page. It is the same from 3.2 to .NET 6. */
export const LOADER_SCRIPT_HASH = 'sha256-v8v3RKRPmN4odZ1CWM5gw80QKPCCWMcpNeOmimNL2AA=';
