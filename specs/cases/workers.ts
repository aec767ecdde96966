// Faults of a PWA, and of a redeploy.
import { dirname, join } from 'node:path';
import { builtApp } from '../../fixtures/built-apps.js';
import { editText, missing, noWorker, setHeaders } from '../../fixtures/faults.js';
import { mustRun } from '../../fixtures/process.js';
import { editOnDisk, FOR_A_DAY, inPage, onApp, republish, until } from './edits.js';

const PWA = ['pwa', 9];
const WORKER = /^service-worker\.js$/;
const SCRIPT = /widgets\.js$/;
const inWorker = (pattern, replacement) => editText(WORKER, (script) => script.replace(pattern, replacement));

export default [
  {
    when: 'the host redirects /index.html',
    first: 'pwa/offline redirected-page',
    says: /without a redirect/,
    cure: ({ served }, fix) =>
      served(
        PWA,
        until(
          fix,
          (reply, { request }) =>
            void (request.url === '/index.html' && Object.assign(reply, { status: 308, headers: { location: '/' } })),
        ),
      ),
  },
  {
    when: "the worker's list is kept for a day",
    first: 'upgrade/worker-stuck cached-asset-list',
    says: /updateViaCache: 'none'/,
    async cure({ served }, fix) {
      const faults = [
        inWorker('integrity: hash', "integrity: url === 'index.html' ? '' : hash"),
        setHeaders(/service-worker-assets/, FOR_A_DAY),
        ...until(fix, inPage(", { updateViaCache: 'none' }", '')),
      ];
      return {
        from: await served(PWA, faults),
        to: await served([...PWA, 2], faults),
        options: { ignore: ['index.html'] },
      };
    },
  },
  {
    when: "the old release's dotnet.js is kept for a day",
    first: 'upgrade/failed cached-file',
    says: /"Cache-Control: no-cache"/,
    headline: 'After this deploy, the app fails for returning visitors',
    async cure({ served }, fix) {
      const faults = until(fix, setHeaders(/\/dotnet\.js$/, FOR_A_DAY));
      return { from: await served(['plain', 8], faults), to: await served(['plain', 9], faults) };
    },
  },
  {
    when: 'the page asks for a cached script with a query',
    first: 'pwa/offline query',
    says: /ignoreSearch/,
    headline: 'It boots, but never works offline',
    async cure({ copied, site }, fix) {
      const root = await copied(PWA);
      republish(root, 'index.html', (html) => html.replace('blazor.webassembly.js', '$&?v=4.1'));
      return (
        await site(
          dirname(root),
          fix ? [inWorker('{ cacheName: current }', `{ cacheName: current, ...${fix.snippet} }`)] : [],
        )
      ).url;
    },
  },
  {
    when: 'the worker does not cache the settings',
    first: 'pwa/offline offline',
    says: /^Add the files/,
    cure: ({ served }, fix) => served(PWA, until(fix, inWorker('|json', ''))),
  },
  {
    when: "the worker's list was not uploaded",
    first: 'pwa/install-failed script',
    says: /service-worker-assets\.js/,
    make: onApp(PWA, [missing(/service-worker-assets/)]),
  },
  {
    when: 'a deploy step edits <base href> and adds a line',
    first: 'integrity/mismatch edited',
    then: 'pwa/install-failed asset',
    shows:
      /- its \.br sibling, \+ the file as it is served\n\s+@ line 6\n\s+- +<base href="\/" \/>\n\s+\+ +<base href="\/shop\/" \/>\n\s+\+\n/,
    says: /before "dotnet publish"/,
    headline: 'It boots, but never works offline',
    async cure({ copied, site }, fix) {
      const root = await copied(PWA);
      (fix ? republish : editOnDisk)(root, 'index.html', (html) => html.replace('href="/" />', 'href="/shop/" />\n'));
      return (await site(dirname(root), [], '/shop/')).url;
    },
  },
  {
    when: 'the worker installs through the HTTP cache',
    first: 'upgrade/worker-stuck cached-install',
    shows: /widgets\.js has Cache-Control: max-age=86400/,
    says: /cache: 'no-cache'/,
    headline: 'Returning visitors stay on the old build',
    async cure({ served }, fix) {
      const faults = [setHeaders(SCRIPT, FOR_A_DAY), inWorker("cache: 'no-cache'", '')];
      const next = fix ? [faults[0], inWorker("cache: 'no-cache'", fix.snippet)] : faults;
      return { from: await served(PWA, faults), to: await served([...PWA, 2], next) };
    },
  },
  {
    when: 'a PWA is copied to nginx again, which renews every modification time',
    first: 'upgrade/redownload new-etag',
    says: /modification time[^]*rsync --recursive --checksum/,
    async cure({ copied, nginx, needs }, fix) {
      needs('rsync');
      const [root, next] = [await copied(PWA), join(await builtApp(...PWA, 2), 'wwwroot')];
      await mustRun('find', [root, '-exec', 'touch', '-t', '202001010000', '{}', '+']);
      const deploy = fix
        ? fix.snippet.replace('publish/wwwroot', `'${next}'`).replace(/<.*>/, `'${root}'`)
        : `cp -R '${next}/.' '${root}'`;
      return { from: await nginx({ root, directives: 'add_header Cache-Control no-cache;' }), to: { deploy } };
    },
  },
  {
    when: 'a script that changes is kept for a day',
    first: 'upgrade/stale cached-file',
    says: /\?v=2/,
    headline: 'Returning visitors boot the new build, with an old widgets.js',
    async cure({ served }, fix) {
      const faults = [noWorker, missing(/service-worker/), setHeaders(SCRIPT, FOR_A_DAY)];
      return {
        from: await served('pwa', faults),
        to: await served(
          ['pwa', 10, 2],
          [...faults, ...(fix ? [inPage('widgets.js"></script>', 'widgets.js?v=2"></script>')] : [])],
        ),
      };
    },
  },
];
