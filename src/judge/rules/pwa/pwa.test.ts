import { expect, test } from 'vitest';
import {
  answer,
  APP,
  failedBoot,
  headersOf,
  LOADER,
  request,
  sha,
  urlOf,
  visit,
} from '../../../model/evidence/evidence.samples.js';
import { cases, judged } from '../cases.samples.js';

const life = (name, last) => ({ id: name, scriptUrl: urlOf(name), states: ['installing', last] });

/** A PWA whose worker has installed, and what else is so. */
const pwa =
  (...changes) =>
  (parts) => {
    const away = visit('offline', [request('', { source: 'service-worker', wireStatus: null })]);
    parts.cold.workers = [life('service-worker.js', 'activated')];
    parts.site.visits.push(away);
    for (const change of changes) change({ ...parts, away });
  };

const CONVERTED = { hashes: [sha('other')], proof: { change: 'line-endings', detail: 'CRLF' } };
const listed = (path, hash) => (parts) => {
  parts.fileAt(path).claims.push({ by: 'service-worker', hash, enforced: true });
  parts.cold.requests.push(request(path, { by: 'service-worker', type: 'fetch' }));
  parts.warm.cacheStorage.push({ name: 'offline-cache-1', keys: [urlOf(path)] });
};
const converted = (parts) => {
  listed(LOADER, sha(LOADER))(parts);
  parts.fileAt(LOADER).answers = [answer(LOADER, {}, CONVERTED)];
};
const stores =
  (hash) =>
  ({ warm }) =>
    (warm.cacheStorage.at(-1).hashes = { [urlOf(LOADER)]: hash });
const alsoSoundAsBrotli = ({ fileAt }) =>
  fileAt(LOADER).answers.push(answer(LOADER, { headers: headersOf(LOADER, { 'content-encoding': 'br' }) }));

const HARMLESS = 'warning integrity/mismatch line-endings';
const ENFORCED = 'error integrity/mismatch line-endings';

cases([
  ['the worker installs with a converted file', pwa(converted), HARMLESS],
  ['it keeps the converted file', pwa(converted, stores(sha('other'))), HARMLESS],
  ['it keeps the converted one of two forms', pwa(converted, alsoSoundAsBrotli, stores(sha('other'))), HARMLESS],
  ['it may have got the sound one of two forms', pwa(converted, alsoSoundAsBrotli), ENFORCED],
  ['it got a sound copy, unlike the sweep', pwa(converted, stores(sha(LOADER))), ENFORCED],
  [
    'it installs without the file that it was refused',
    pwa(converted, ({ cold }) => Object.assign(cold.requests.at(-1), { source: 'failed', error: 'net::ERR_FAILED' })),
    ENFORCED,
  ],
  [
    'only another worker installs',
    pwa(converted, ({ cold }) => cold.workers.push(life('offline.js', 'redundant'))),
    ENFORCED,
    'info pwa/install-failed asset',
  ],
  [
    'only its list has an old hash of an assembly',
    pwa(listed(APP, sha('old'))),
    'warning integrity/mismatch other-build',
  ],
  [
    'it keeps an assembly that the loader will refuse',
    pwa(listed(APP, sha(APP)), ({ fileAt }) => (fileAt(APP).answers = [answer(APP, {}, CONVERTED)])),
    ENFORCED,
  ],
]);

const UNANSWERED = { source: 'failed', status: null, wireStatus: null, responseMs: null, error: 'net::ERR_FAILED' };
const FETCH_FAILED = 'TypeError: Failed to fetch';
const fails =
  (path, more) =>
  ({ away }) =>
    away.requests.push(request(path, { ...UNANSWERED, ...more }));
const callsApi = fails('api/user', { fromDotnet: true });
const throws =
  (text) =>
  ({ away }) =>
    away.messages.push({
      kind: 'console-error',
      by: 'page',
      text: `Unhandled exception rendering component: ${text}`,
      atMs: 20,
    });
const neverRenders = ({ away }) => (away.boot = failedBoot());
const NEEDS_API = 'warning pwa/offline needs-api';

cases([
  ['offline, a failed call is handled', pwa(callsApi)],
  ['offline, a failed call throws', pwa(callsApi, throws(FETCH_FAILED)), NEEDS_API],
  ['offline, a script’s failed call throws', pwa(fails('api/user'), throws(FETCH_FAILED)), NEEDS_API],
  [
    'offline, a call whose answer is cached without its query throws',
    pwa(fails('api/user?id=2', { fromDotnet: true }), throws(FETCH_FAILED), ({ warm }) =>
      warm.cacheStorage[0].keys.push(urlOf('api/user')),
    ),
    NEEDS_API,
  ],
  [
    'offline, a call stops the start',
    pwa(callsApi, throws(FETCH_FAILED), neverRenders),
    'error pwa/offline offline-call',
  ],
  [
    'offline, something else throws beside a failed call',
    pwa(callsApi, throws(FETCH_FAILED), throws('InvalidOperationException')),
    'error pwa/offline offline-error',
    NEEDS_API,
  ],
  ['offline, a lazy assembly is missing', pwa(fails(APP), throws(FETCH_FAILED)), 'error pwa/offline offline-error'],
]);

test('only files of the app are named as what the worker should cache', () => {
  const ofUser = [callsApi, fails('users/7.json'), fails('me/photo.png', { type: 'image' })];
  expect(judged(pwa(...ofUser, fails(APP), neverRenders)).findings).toMatchObject([
    { cause: 'offline', urls: [urlOf(APP)], fix: expect.stringMatching(/^Add the files/) },
  ]);
  expect(judged(pwa(...ofUser, neverRenders)).findings).toMatchObject([
    { cause: 'offline', urls: [], fix: expect.stringMatching(/^The worker had every file/) },
  ]);
});
