// What a deploy does to a returning visitor.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import {
  bootCacheOff,
  editBytes,
  editText,
  inHead,
  noWorker,
  on,
  setHeaders,
  startedWith,
} from '../../fixtures/faults.js';
import { realApp } from '../../fixtures/real-apps.js';
import { findingOf } from '../expectations.js';
import { logDuring, logLines } from '../server-log.js';
import { overwrite } from '../team-harness.js';
import { FOR_A_DAY, inPage, PAGE, textOf, WITHOUT_WORKER } from './edits.js';

const afterOf = ({ run }) => run.deployments[1];
const buildsOf = (release) => Promise.all([1, 2].map((build) => builtApp('pwa', release, build)));

/** What the server sent in full to the returning visitor. */
function downloadsOfReturn({ log }, result) {
  const { visits } = afterOf(result);
  return logLines(logDuring(log, visits, visits[1])).filter((line) => line.startsWith('200'));
}

/** Notes what the page itself says that it runs, on each visit. */
function reader() {
  const shown = [];
  const journey = async (tab) =>
    shown.push(`${await tab.locator('#assembly').innerText()} ${await tab.locator('#script:not(:empty)').innerText()}`);
  return { shown, journey };
}

export default [
  {
    when: 'a healthy update changes one assembly and one script',
    live: true,
    findings: [],
    among: / upgrade\//,
    passes: true,
    holds(result) {
      const { visits, upgrade } = afterOf(result);
      expect(upgrade).toMatchObject({ newAfterVisits: 1, staleSeconds: 0, redownloaded: [] });
      const changed = upgrade.returns[0].files.filter(({ ran }) => ran === 'new');
      expect(changed.map(({ name }) => name).sort()).toEqual([
        '_content/Widgets/widgets.js',
        '_framework/App.wasm',
        '_framework/blazor.boot.json',
      ]);
      expect(upgrade.changedBytes).toBeGreaterThan(5000);
      expect(upgrade.downloadedBytes - upgrade.changedBytes).toBeLessThan(5000);
      const appKeys = ([{ keys }]) => keys.filter((key) => key.includes('/App.'));
      expect(appKeys(visits[1].cacheStorage)).toEqual(appKeys(visits[0].cacheStorage));
      expect(appKeys(upgrade.cacheBefore)).not.toEqual(appKeys(visits[1].cacheStorage));
    },
    async make({ site, upgrade }) {
      const [old, next] = await Promise.all((await buildsOf(9)).map((app) => site(app, WITHOUT_WORKER)));
      const { shown, journey } = reader();
      const result = await upgrade(old, next, { journey });
      expect(shown).toEqual(['build-1 build-1', 'build-2 build-2', 'build-2 build-2']);
      expect(downloadsOfReturn(next, result)).toEqual([
        '200 /_content/Widgets/widgets.js',
        expect.stringMatching(/\/App\.\w+\.wasm$/),
        '200 /_framework/blazor.boot.json',
      ]);
      return result;
    },
  },
  {
    when: "a folder replaces a live site, whose library's script is cached",
    first: 'upgrade/stale cached-file',
    files: [/widgets\.js$/],
    says: 'does not rescue',
    holds(result, { evidence }) {
      expect(evidence).toMatchObject([{ seen: expect.stringContaining('max-age=86400') }]);
      expect(afterOf(result).upgrade).toMatchObject({
        returns: [{ build: 'mixed' }, {}, {}],
        newAfterVisits: null,
        staleSeconds: 86400,
      });
    },
    async make({ served, copied, upgrade }) {
      const old = await served(['pwa', 8], [noWorker, setHeaders(/widgets\.js$/, FOR_A_DAY)]);
      const root = await copied(['pwa', 8, 2]);
      overwrite(root, 'index.html', await (await fetch(old)).text());
      rmSync(join(root, 'service-worker-assets.js'));
      const { shown, journey } = reader();
      const result = await upgrade(old, root, { journey });
      expect(shown.slice(1, 3)).toEqual(['build-2 build-2', 'build-2 build-1']);
      return result;
    },
  },
  {
    when: 'a PWA is old on the first return, and new on the second',
    live: '@core',
    findings: [],
    holds(result) {
      const { visits, upgrade } = afterOf(result);
      expect(upgrade).toMatchObject({ returns: [{ build: 'old' }, { build: 'new' }], newAfterVisits: 2 });
      const states = visits
        .slice(1)
        .map(({ workers }) => workers.find(({ id }) => id !== upgrade.worker.id).states.at(-1));
      expect(states).toEqual(['installed', 'activated']);
    },
    allRules: true,
    async make({ upgrade }) {
      const { shown, journey } = reader();
      const result = await upgrade(...(await buildsOf(10)), { journey });
      expect(shown.slice(2)).toEqual(['build-1 build-1', 'build-2 build-2']);
      return result;
    },
  },
  {
    when: 'the new host breaks off on a lazy assembly',
    holds: (result) =>
      expect(afterOf(result).rules.find(({ rule }) => rule === 'upgrade/open-tab')).toMatchObject({
        status: 'not-checked',
        reason: expect.stringMatching(/Reports.*other side closed/),
      }),
    async make({ served }) {
      let isDeployed = false;
      const breaksOff = on(/Reports\./, (_, { response }) =>
        isDeployed ? (response.destroy(), 'handled') : undefined,
      );
      const onProgress = ({ step }) => (isDeployed ||= step === 'deploy');
      return {
        from: await served(['pwa', 9], [noWorker, breaksOff]),
        to: { deploy: 'exit 0' },
        options: { onProgress },
      };
    },
  },
  {
    when: 'a site on nginx has been live for a month, and is rolled back',
    first: 'upgrade/failed cached-file',
    files: [/blazor\.webassembly\.js$/],
    holds: (_, { evidence }) => expect(evidence.at(-1).seen).toMatch(/no Cache-Control, Last-Modified: .* for 3 days/),
    options: { host: 'nginx' },
    make: async () => ({ from: await realApp('5'), to: await realApp('3.2') }),
  },
  {
    when: 'the site went live a moment ago, with no Cache-Control',
    passes: true,
    findings: ['warning upgrade/stale heuristic'],
    among: / upgrade\//,
    make: async ({ site }) => ({
      from: await site('3.2', [
        (reply) =>
          void Object.assign(reply.headers, { 'cache-control': undefined, 'last-modified': new Date().toUTCString() }),
      ]),
      to: await site('3.2', [inPage('Loading', 'One moment')]),
    }),
  },
  {
    when: 'a deploy moves the binaries',
    holds: (result) => expect(findingOf(result, 'upgrade/redownload').urls).toHaveLength(52),
    async make({ site, upgrade }) {
      const versioned = (version) => [
        startedWith(
          `{ loadBootResource: (type, name, uri) => (type === 'assembly' ? uri + '?v=${version}' : undefined) }`,
        ),
        bootCacheOff,
      ];
      const [old, next] = await Promise.all([1, 2].map((version) => site('3.2', versioned(version))));
      const result = await upgrade(old, next);
      expect(downloadsOfReturn(next, result).filter((line) => line.includes('.dll'))).toHaveLength(52);
      return result;
    },
  },
  [
    [
      'install-failed',
      'fails to install',
      (script) => script.replace('async function fill() {', '$& throw new Error();'),
    ],
    ['never-updated', 'is the old one', undefined],
    [
      'never-took-over',
      "answers from the old build's cache",
      (script) => script.replace(', { cacheName: current }', '').replace('event.waitUntil(dropOlder())', '{}'),
    ],
  ].map(([cause, what, edit]) => ({
    when: `the new worker ${what}`,
    finding: `upgrade/worker-stuck ${cause}`,
    async make({ served }) {
      const old = await builtApp('pwa', 9);
      const worker = edit
        ? editText(/^service-worker\.js$/, edit)
        : editBytes(/^service-worker/, (_, { path }) => textOf(old, `wwwroot/${path}`));
      return { from: await served(['pwa', 9]), to: await served(['pwa', 9, 2], [worker]) };
    },
  })),
  {
    when: 'the page is cached, and names scripts that the deploy removes',
    finding: 'upgrade/failed cached-page',
    async make({ served }) {
      const faults = [
        ...WITHOUT_WORKER,
        setHeaders(PAGE, FOR_A_DAY),
        setHeaders(/\.js$/, { 'cache-control': 'no-store' }),
      ];
      return { from: await served('pwa', faults), to: await served(['pwa', 10, 2], faults) };
    },
  },
  {
    when: 'a script keeps the loader from purging its cache',
    finding: 'upgrade/not-purged entries',
    async make({ served }) {
      const faults = [...WITHOUT_WORKER, inHead('<script>Cache.prototype.delete = async () => false</script>')];
      return { from: await served(['pwa', 9], faults), to: await served(['pwa', 9, 2], faults) };
    },
  },
];
