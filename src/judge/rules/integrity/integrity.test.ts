import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  answer,
  APP,
  failedBoot,
  file,
  headersOf,
  LOADER,
  NATIVE,
  RUNTIME,
  sha,
  urlOf,
} from '../../../model/evidence/evidence.samples.js';
import { cases, judged } from '../cases.samples.js';

const WRONG = [sha('other')];
const delivers =
  (path, body, more = {}) =>
  ({ fileAt }) =>
    (fileAt(path).answers = [answer(path, more, { hashes: WRONG, ...body })]);
const proven = (path, change) => delivers(path, { proof: { change, detail: change } });
const CJK = '_framework/icudt_CJK.p1q2r3s4t5.dat';
const refuses =
  (path, status, body = {}, more = {}) =>
  ({ site }) =>
    site.files.push(
      file(path, 'assembly', {
        need: 'on-demand',
        answers: [answer(path, { status, ...more }, { hashes: WRONG, kind: 'text', ...body })],
      }),
    );
const LAZY = '_framework/Lazy.u1v2w3x4y5.wasm';
const encoded = (path, encoding, body) =>
  answer(path, { headers: headersOf(path, { 'content-encoding': encoding }) }, body);
const breaksBoot = ({ site, cold }) => {
  cold.boot = failedBoot();
  site.visits.pop();
};

cases([
  ['converted, enforced', proven(APP, 'line-endings'), 'error integrity/mismatch line-endings'],
  ['converted, not enforced', proven(RUNTIME, 'line-endings'), 'warning integrity/mismatch line-endings'],
  ['a BOM', proven(RUNTIME, 'bom'), 'warning integrity/mismatch bom'],
  ['still compressed', proven(RUNTIME, 'wrong-encoding'), 'error integrity/mismatch wrong-encoding'],
  ['a page', delivers(APP, { kind: 'html' }), 'error integrity/mismatch html-fallback'],
  ['no bytes', delivers(LOADER, { kind: 'empty' }), 'error integrity/mismatch empty'],
  ['cut short', delivers(APP, { complete: false }), 'error integrity/mismatch truncated'],
  [
    'a broken transfer',
    delivers(APP, {}, { body: undefined, error: { stage: 'transfer', text: 'closed' } }),
    'error integrity/mismatch truncated',
  ],
  ['a pointer', delivers(APP, { kind: 'lfs-pointer' }), 'error integrity/mismatch lfs-pointer'],
  ['well-formed', delivers(APP, {}), 'error integrity/mismatch other-build'],
  ['noise', delivers(APP, { kind: 'binary', complete: null }), 'error integrity/mismatch unknown'],
  [
    'minified by Cloudflare',
    delivers(RUNTIME, {}, { headers: headersOf(RUNTIME, { 'cf-polished': 'origSize=9' }) }),
    'warning integrity/mismatch rewritten',
  ],
  [
    'one encoding is stale',
    ({ fileAt }) => fileAt(APP).answers.unshift(encoded(APP, 'br', { hashes: WRONG })),
    'error integrity/mismatch stale-compressed',
  ],
  [
    'the encodings of the page differ',
    ({ fileAt }) => fileAt('').answers.unshift(encoded('', 'br', { hashes: WRONG })),
    'error integrity/mismatch stale-compressed',
  ],
  [
    'a page with a nonce',
    ({ fileAt }) => Object.assign(fileAt(''), { dynamic: true }).answers.unshift(encoded('', 'br', { hashes: WRONG })),
  ],
  ['404', refuses(LAZY, 404), 'error integrity/unavailable not-found'],
  [
    '404 for a file that nobody loads',
    (parts) => {
      refuses(LAZY, 404)(parts);
      parts.fileAt(LAZY).need = 'optional';
    },
    'info integrity/unavailable not-found',
  ],
  ['403 from S3', refuses(LAZY, 403, {}, { headers: { server: 'AmazonS3' } }), 'error integrity/unavailable not-found'],
  [
    'other capitals',
    (parts) => {
      refuses(LAZY, 404)(parts);
      parts.fileAt(LAZY).foundAt = urlOf(LAZY.toLowerCase());
    },
    'error integrity/unavailable letter-case',
  ],
  ['every .dat', refuses(CJK, 404), 'error integrity/unavailable unmapped-extension'],
  ['403', refuses(LAZY, 403), 'error integrity/unavailable blocked'],
  ['401', refuses(LAZY, 401), 'error integrity/unavailable auth'],
  ['503', refuses(LAZY, 503), 'error integrity/unavailable server-error'],
  ['429 to the end', refuses(LAZY, 429), 'error check/incomplete sweep'],
  [
    'a failure that does not repeat',
    (parts) => {
      breaksBoot(parts);
      parts.requestOf(APP).status = 502;
    },
    'error integrity/unavailable transient',
    'info boot/failed error',
  ],
  [
    'more requests than the browser allows',
    (parts) => {
      breaksBoot(parts);
      Object.assign(parts.requestOf(APP), { source: 'failed', error: 'net::ERR_INSUFFICIENT_RESOURCES' });
    },
    'error integrity/unavailable too-many-requests',
    'info boot/failed error',
  ],
  [
    'no hashes sent',
    ({ fileAt }) => (fileAt(APP).claims[0].enforced = false),
    'warning integrity/not-enforced custom-loader',
  ],
  [
    'the same as published',
    ({ site }) => {
      site.publish = 'out';
      for (const each of site.files) each.published = { hash: each.answers[0].body.hashes[0], bytes: 500 };
    },
  ],
  [
    'not as published',
    ({ site }) => {
      site.publish = 'out';
      for (const each of site.files) each.published = { hash: WRONG[0], bytes: 1 };
    },
    'error integrity/publish-drift changed',
  ],
]);

const twoBadFiles = (parts) => {
  breaksBoot(parts);
  for (const path of [NATIVE, APP]) delivers(path, {})(parts);
};

test('files with one cause are one finding, and the failed boot points to it', () => {
  expect(judged(twoBadFiles).findings).toMatchObject([
    {
      rule: 'integrity/mismatch',
      urls: [urlOf(APP), urlOf(NATIVE)],
      evidence: [{ expected: sha(APP), actual: WRONG[0] }, {}],
    },
    { rule: 'boot/failed', severity: 'info', causedBy: { rule: 'integrity/mismatch', cause: 'other-build' } },
  ]);
});

test.each([
  { rules: { 'integrity/mismatch': 'off' } },
  { rules: { 'integrity/mismatch': 'warning' } },
  { ignore: ['*.wasm'] },
])('with its cause waved through (%j), the failed boot is an error again', (policy) => {
  expect(judged(twoBadFiles, policy).findings.filter(({ severity }) => severity === 'error')).toMatchObject([
    { rule: 'boot/failed' },
  ]);
});

test('a file that the failed visit never needed is not blamed for it', () => {
  const { findings } = judged((parts) => {
    breaksBoot(parts);
    refuses(LAZY, 404)(parts);
  });
  expect(findings.map(({ severity, rule }) => `${severity} ${rule}`)).toEqual([
    'error boot/failed',
    'error integrity/unavailable',
  ]);
});

test.each([
  [{ server: 'Kestrel' }, 'ASP.NET Core'],
  [{ server: 'Microsoft-IIS/10.0' }, 'IIS'],
  [{ server: 'nginx/1.22.1' }, 'nginx'],
  [{ server: 'Apache' }, 'Apache'],
  [{ server: 'cloudflare', 'x-github-request-id': '1' }, 'GitHub Pages'],
  [{ 'strict-transport-security': 'max-age=10886400; includeSubDomains' }, 'Azure Static Web Apps'],
  [{ server: 'cloudflare' }, 'Cloudflare as a proxy'],
  [{ server: 'Netlify' }, 'Netlify'],
])('the fix fits the host: %j', (headers, label) => {
  const { findings } = judged(({ requestOf }) =>
    Object.assign(requestOf('').responseHeaders, headers, { 'cache-control': 'max-age=60' }),
  );
  expect(findings[0].fix).toContain(`On ${label}, `);
});

test('whatever the host answers, an enforced file passes only if every encoding has its hash', () => {
  const body = fc.record({
    hashes: fc.constantFrom([sha(APP)], [sha(APP)], WRONG),
    kind: fc.constantFrom('wasm', 'wasm', 'html', 'empty', 'text', 'gzip', 'lfs-pointer'),
    complete: fc.constantFrom(true, false, null),
    proof: fc.constantFrom(undefined, { change: 'bom', detail: '' }, { change: 'rewritten', detail: '' }),
  });
  const stage = fc.constantFrom('request', 'transfer', 'decode', 'timeout', 'limit');
  const anyAnswer = fc.oneof(
    fc
      .tuple(fc.constantFrom(200, 200, 200, 204, 301, 401, 403, 404, 429, 500), body)
      .map(([status, facts]) => answer(APP, { status }, facts)),
    fc
      .tuple(fc.constantFrom(200, null), stage)
      .map(([status, name]) => answer(APP, { status, body: undefined, error: { stage: name, text: 'x' } })),
  );
  fc.assert(
    fc.property(fc.array(anyAnswer, { minLength: 1, maxLength: 3 }), (answers) => {
      const { findings } = judged(({ fileAt }) => (fileAt(APP).answers = answers));
      const errors = findings.filter(({ severity }) => severity === 'error');
      expect(errors.map(({ cause }) => cause)).not.toContain('rule-failed');
      if (!answers.every((each) => each.status === 200 && each.body?.hashes[0] === sha(APP)))
        expect(errors).toHaveLength(1);
    }),
    { seed: 7, numRuns: 500 },
  );
});
