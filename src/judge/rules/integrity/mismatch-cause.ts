import { actualFor, satisfies } from '../../../dotnet/hashes.js';
import { hasLostBanner, isBinaryKind } from '../../../dotnet/names.js';
import { isHollow } from '../../../dotnet/static-assets.js';
import { encodingOf, isStrayPage } from '../../../model/evidence/files.js';
import type { Diff } from '../../../model/finding.js';
import type { Answer, Body, Claim, Proof, SweptFile } from '../../../model/site.js';
import { formatBytes } from '../../../util/format.js';
import { extensionOf } from '../../../util/url.js';

export type MismatchCause =
  | Proof['change']
  | 'html-fallback'
  | 'empty'
  | 'lfs-pointer'
  | 'stale-compressed'
  | 'other-build'
  | 'edited'
  | 'content-root'
  | 'not-on-disk'
  | 'unknown';

export interface Mismatch {
  cause: MismatchCause;
  seen: string;
  expected?: string;
  actual?: string;
  diff?: Diff;
  /** The claims that don't hold. */
  broken: Claim[];
}

/** Whether a page or a script still works after this kind of change, provided that no hash is enforced. */
export const leavesTextWorking = (cause: MismatchCause): boolean =>
  ['line-endings', 'bom', 'rewritten', 'base-href'].includes(cause);

type Named = Pick<Mismatch, 'cause' | 'seen'>;

const brokenClaims = (file: SweptFile, body: Body): Claim[] =>
  file.claims
    .filter(({ hash }) => !satisfies(hash, body.hashes))
    .sort((a, b) => Number(b.enforced) - Number(a.enforced));

function withoutBody({ error, wireBytes, headers }: Answer): Named | undefined {
  if (error?.stage === 'transfer')
    return {
      cause: 'truncated',
      seen: `the transfer broke off after ${wireBytes} of ${headers['content-length'] ?? 'more'} bytes`,
    };
  if (error?.stage !== 'decode') return undefined;
  if (wireBytes === 0) return { cause: 'empty', seen: 'the body has no bytes' };
  if (/unexpected end/.test(error.text)) return { cause: 'truncated', seen: 'the compressed stream ends early' };
  return {
    cause: 'wrong-encoding',
    seen: `the body is not what "Content-Encoding: ${headers['content-encoding'] ?? ''}" says (${error.text})`,
  };
}

/** What is wrong with a body whatever its hash should be. */
function unusable(file: SweptFile, answer: Answer, body: Body): Named | undefined {
  if (body.kind === 'lfs-pointer') return { cause: 'lfs-pointer', seen: 'the body is a Git LFS pointer' };
  if (isStrayPage(file, answer)) return { cause: 'html-fallback', seen: `HTTP 200 with a page: "${body.excerpt}"` };
  if (
    body.kind === 'empty' &&
    (file.claims.length > 0 || ['loader', 'manifest', 'runtime-script', 'page'].includes(file.kind))
  ) {
    return { cause: 'empty', seen: 'the body has no bytes' };
  }
  if (body.proof?.change === 'wrong-encoding')
    return {
      cause: 'wrong-encoding',
      seen: `${body.proof.detail}; Content-Encoding is ${answer.headers['content-encoding'] ?? 'missing'}`,
    };
  if (body.kind === 'gzip' && ['.js', '.json', '.css', '.html', '.wasm', ''].includes(extensionOf(file.url))) {
    return {
      cause: 'wrong-encoding',
      seen: `it is still gzip-compressed; Content-Encoding is ${answer.headers['content-encoding'] ?? 'missing'}`,
    };
  }
  // A conversion of line endings also breaks a binary's structure.
  const cut = body.complete === false && (!body.proof || body.proof.change === 'truncated');
  return cut
    ? {
        cause: 'truncated',
        seen: body.proof?.detail ?? `it ends after ${body.bytes} bytes, before its own structure does`,
      }
    : undefined;
}

const isCosmetic = (proof: Proof | undefined): boolean => proof?.change === 'line-endings' || proof?.change === 'bom';

function disagreement(file: SweptFile): Named {
  const forms = file.answers.map(
    (answer) => `${encodingOf(answer)} gives ${answer.body?.hashes[0]?.slice(0, 15) ?? 'nothing'}…`,
  );
  return { cause: 'stale-compressed', seen: forms.join(', ') };
}

function changed(file: SweptFile, answer: Answer, body: Body): Named {
  if (body.proof && isCosmetic(body.proof)) return { cause: body.proof.change, seen: body.proof.detail };
  if (
    file.answers.some(
      (other) =>
        other.body && other.status === 200 && brokenClaims(file, other.body).length < brokenClaims(file, body).length,
    )
  )
    return disagreement(file);
  if (body.proof) return { cause: body.proof.change, seen: body.proof.detail };
  const minifier = ['cf-polished', 'cf-bgj', 'x-mod-pagespeed', 'x-page-speed'].find((name) => answer.headers[name]);
  if (minifier) return { cause: 'rewritten', seen: `the host says so: ${minifier}: ${answer.headers[minifier]}` };
  if (hasLostBanner(file, body.excerpt ?? ''))
    return { cause: 'rewritten', seen: 'the licence comment at its top is gone, as after a minifier' };
  const size = formatBytes(body.bytes);
  const wellFormed = isBinaryKind(file.kind) && ['wasm', 'dll', 'pdb', 'icu', 'timezones'].includes(body.kind);
  if (wellFormed)
    return { cause: 'other-build', seen: `a well-formed ${body.kind} file of ${size}, with another hash` };
  if (brokenClaims(file, body).length < file.claims.length)
    return {
      cause: 'other-build',
      seen: 'it matches one of the hashes that the site declares for it, and not another',
    };
  if (body.diff) return { cause: 'edited', seen: `it differs from ${body.diff.against}, which has the right hash` };
  return { cause: 'unknown', seen: `${size} of ${body.kind}, starting "${body.excerpt}"` };
}

function mismatchOf(file: SweptFile, answer: Answer): Mismatch | undefined {
  const { body } = answer;
  if (!body) {
    const named = withoutBody(answer);
    return named && { ...named, broken: file.claims };
  }
  const broken = brokenClaims(file, body);
  const [claim] = broken;
  if (!claim && file.claims.length > 0) return undefined;
  const named = unusable(file, answer, body) ?? (claim && changed(file, answer, body));
  return named && { ...named, broken, expected: claim?.hash, actual: claim && actualFor(claim.hash, body.hashes) };
}

/** Why a file that the host delivers is not the right one, or undefined if it is. */
export function findMismatch(file: SweptFile, isRootLost = false): Mismatch | undefined {
  if (file.answers.some(isHollow))
    return {
      cause: isRootLost ? 'content-root' : 'not-on-disk',
      seen: 'HTTP 200 with no bytes and no Content-Type',
      broken: file.claims,
    };
  const diff = file.answers.find(({ body }) => body?.diff)?.body?.diff;
  const delivered = file.answers.filter(({ status }) => status === 200);
  const wrong = delivered.flatMap((answer) => {
    const mismatch = mismatchOf(file, answer);
    return mismatch ? [{ answer, mismatch }] : [];
  });
  const [first] = wrong;
  if (first) {
    const only =
      wrong.length < delivered.length && first.mismatch.cause !== 'stale-compressed'
        ? ` (as ${wrong.map(({ answer }) => encodingOf(answer)).join(' and ')} only)`
        : '';
    return { ...first.mismatch, seen: first.mismatch.seen + only, diff };
  }
  // With no hash to go by, the encodings must at least agree with each other.
  const bodies = delivered.flatMap(({ body }) => body ?? []);
  const agree =
    new Set(bodies.map(({ hashes }) => hashes[0])).size <= 1 || bodies.every(({ proof }) => isCosmetic(proof));
  return agree || file.dynamic ? undefined : { ...disagreement(file), broken: [], diff };
}
