// Blazor Web Apps: ours, and what "dotnet new blazor" makes.
import { dirname, join } from 'node:path';
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import { editText } from '../../fixtures/faults.js';
import { startKestrel } from '../../fixtures/kestrel.js';
import { templateApp, templateModes } from '../../fixtures/templates.js';
import { statusOf } from '../expectations.js';
import { expectAgreement } from '../server-log.js';
import { onTeam, removeFiles } from './edits.js';

// The goodbye of a closing tab comes after the record ends, and bootlens masks the connection's token.
const comparable = (log) =>
  log
    .filter(({ url }) => !url.endsWith('/disconnect'))
    .map((entry) => ({ ...entry, url: entry.url.replace(/\?id=.*/, '?id=REDACTED') }));
const appsOwnWord = ({ messages }) => messages.find(({ text }) => text.startsWith('running on'))?.text;

const behindProxy =
  (path, ...setup) =>
  async ({ kestrel, proxy }) =>
    (await proxy(await kestrel(await builtApp('web')), ...setup)) + path;

export default [
  // In Auto mode the first visit is a race between the circuit and the download, which the server decides.
  [
    ['', 'webassembly', ['WebAssembly', 'WebAssembly']],
    ['mode/server', 'server', ['Server', 'Server']],
    ['mode/auto', 'auto', ['Server', 'WebAssembly']],
    ['mode/auto', 'auto', ['WebAssembly', 'WebAssembly']],
  ].map(([path, mode, used]) => ({
    when: `a healthy app in ${mode} mode runs on ${used.join(' and then ')}`,
    live: mode === 'auto' && used[0] === 'Server',
    findings: mode === 'auto' ? ['warning cache/auto-evicted waits-for-download'] : [],
    shows: `ready (${used[0]})`,
    holds(result) {
      const { app, visits } = result.deployment;
      expect(app).toMatchObject({ kind: 'blazor-web', release: '10', renderModes: [mode] });
      expect(visits.slice(0, 2).map(({ boot }) => boot.mode)).toEqual(used.map((name) => name.toLowerCase()));
      expect(visits.slice(0, 2).map(appsOwnWord)).toEqual(used.map((name) => `running on ${name}`));
      expect(statusOf(result, 'cache/warm-download')).toBe(mode === 'server' ? 'not-applicable' : 'passed');
    },
    allRules: true,
    async make({ started, check }) {
      const settings = { Winner: mode === 'auto' ? used[0] : undefined };
      const server = started(await startKestrel(await builtApp('web'), { settings }));
      const result = await check(server.url + path, { routes: path ? [] : ['mode/wasm'] });
      expectAgreement(comparable(await server.stop()), result.deployment.visits);
      return result;
    },
  })),
  {
    when: 'a distant server goes on working after its first render',
    live: '@core',
    holds: ({ deployment }) => expect(deployment.visits.map(appsOwnWord)).toEqual(Array(2).fill('running on Server')),
    make: behindProxy('mode/server', [], { socketDelayMs: 600 }),
  },
  {
    when: 'Auto mode waits for a runtime that the browser has evicted',
    first: 'cache/auto-evicted waits-for-download',
    holdsAfter(result) {
      const opensCircuit = ({ requests }) => requests.some(({ url }) => url.includes('/_blazor/negotiate'));
      expect(statusOf(result, 'cache/auto-evicted')).toBe('passed');
      expect(result.deployment.visits.map((visit) => `${visit.kind} ${opensCircuit(visit)}`)).toEqual([
        'cold true',
        'warm false',
        'evicted true',
      ]);
    },
    cure(tools, fix) {
      const started = (html) =>
        html.replace(/(blazor\.web\.\w+\.js")><\/script>/, `$1 autostart="false"></script>${fix.snippet}`);
      return behindProxy('mode/auto', fix ? [editText(/^mode/, started)] : [])(tools);
    },
  },
  {
    when: 'an initializer has only the callbacks of a standalone app',
    passes: true,
    warnings: ['assets/initializer ignored'],
    make: behindProxy('mode/server', [
      editText(/^mode/, (html) => html.replace(/<script type="importmap">[^]*?<\/script>/, '')),
      editText(/lib\.module\.js$/, () => 'export function afterStarted() {}'),
    ]),
  },
  {
    when: 'a proxy strips comments, and the page is a static one',
    first: 'boot/failed static-page',
    make: behindProxy('mode/static', [editText(/^mode/, (html) => html.replace(/<!--[^]*?-->/g, ''))]),
  },
  templateModes.map((mode) => [
    {
      when: `the ${mode} template is started`,
      findings: mode === 'Auto' ? ['warning cache/auto-evicted waits-for-download'] : [],
      shows: `chose /counter (${mode})`,
      holds({ deployment: { app, visits } }) {
        expect(app.renderModes).toEqual([mode.toLowerCase()]);
        expect(visits[1].boot).toMatchObject({ outcome: 'ready', mode: mode === 'Server' ? 'server' : 'webassembly' });
      },
      allRules: true,
      make: () => templateApp(mode),
    },
    {
      when: `the ${mode} template is upgraded`,
      live: mode === 'Server',
      passes: true,
      holds({ run }) {
        const { visits, upgrade } = run.deployments[1];
        expect(upgrade.newAfterVisits).toBe(1);
        if (mode === 'Server')
          expect(visits.map(({ document }) => document.circuit)).toEqual(['websocket', 'websocket']);
      },
      make: async () => ({ from: await templateApp(mode), to: await templateApp(mode, 2) }),
    },
    {
      when: `the ${mode} template is compared with itself`,
      passes: true,
      holds: ({ run }) =>
        expect(run.deployments.map(({ url }) => new URL(url).pathname)).toEqual(['/counter', '/counter']),
      make: async ({ compare }) =>
        compare(`base=${await templateApp(mode)}`, `pr=${await templateApp(mode)}`, { runs: 2 }),
    },
  ]),
  {
    when: "the template's client assembly was deleted",
    first: 'integrity/mismatch not-on-disk',
    files: [/Shop\.Client\.\w+\.wasm$/],
    async make({ copy }) {
      const root = await copy(await templateApp('WebAssembly'));
      removeFiles(join(root, '_framework'), /^Shop\.Client\./);
      return dirname(root);
    },
  },
  [
    ['Server', 'server/exception circuit'],
    ['WebAssembly', 'boot/failed first-render'],
  ].map(([mode, first]) => ({
    when: `a page throws only when it is interactive, in ${mode} mode`,
    first,
    message: 'The drawer is stuck',
    holds: (_, { facts }) => expect(facts.frame).toMatch(/Pages\.Till\.OnInitialized$/),
    options: { entryRoute: 'till' },
    make: () => templateApp(mode, 2),
  })),
  ['check', 'measure'].map((command) => ({
    when: `${command} is given the static entry page of a deployed app`,
    passes: true,
    holds: ({ run }) => expect(run.deployments.map(({ url }) => new URL(url).pathname)).toEqual(['/counter']),
    make: async (tools) =>
      tools[command](await tools.kestrel(await templateApp('Server')), command === 'measure' ? { runs: 1 } : {}),
  })),
  {
    when: '--crawl is told to open one page of a standalone app',
    live: true,
    shows: /--crawl opened 1 linked page of .*, and left 3 more/,
    holds: ({ deployment: { url, visits } }) =>
      expect(visits.filter(({ linkedFrom }) => linkedFrom).map((visit) => visit.url)).toEqual([`${url}about`]),
    options: { crawl: 1 },
    make: onTeam(),
  },
  {
    when: '--crawl follows a link to a page that the server lacks',
    finding: 'boot/deep-link no-page',
    says: 'the link on /directory',
    options: { routes: ['directory'], crawl: true, ignore: ['/old', '/till', '/stock*'] },
    make: () => templateApp('Server', 2),
  },
];
