// Apps of .NET 11. Outside Linux, recording them needs its SDK.
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import { editBytes, editText, setHeaders, withFlippedByte } from '../../fixtures/faults.js';
import { startKestrel } from '../../fixtures/kestrel.js';
import { elevenSdk } from '../../fixtures/private-sdk.js';
import { outcomesOf, statusOf } from '../expectations.js';
import { onApp, startedBy, WITHOUT_WORKER } from './edits.js';

const RUNTIME = /dotnet\.native.*\.wasm$/;

async function webApp({ started }, Winner) {
  const { dotnet } = await elevenSdk();
  return started(await startKestrel(await builtApp('web', 11), { dotnet, settings: { Winner } })).url;
}

export default [
  [
    ['pwa', WITHOUT_WORKER, 'blazor-wasm'],
    ['plain', [], 'dotnet-wasm'],
  ].map(([app, faults, kind]) => ({
    when: `a ${kind} app is healthy`,
    passes: true,
    holds(result) {
      expect(result.deployment.app).toMatchObject({ kind, release: '11' });
      expect(statusOf(result, 'cache/warm-download')).toBe('passed');
    },
    make: async ({ site, witnessed }) => witnessed(await site(await builtApp(app, 11), faults)),
  })),
  {
    when: 'a PWA goes offline',
    passes: true,
    holds: (result) => expect(outcomesOf(result)).toContain('offline ready'),
    make: onApp(['pwa', 11]),
  },
  {
    when: 'a build does not start',
    first: 'integrity/mismatch other-build',
    files: [/\/App\./],
    holds: ({ deployment }) => expect(deployment.app.release).toBe('11'),
    make: onApp(['pwa', 11], [...WITHOUT_WORKER, editBytes(/\/App\.\w+\.wasm$/, withFlippedByte)]),
  },
  {
    when: 'the loader refuses its config',
    holds: ({ deployment }) =>
      expect(deployment.visits[0].boot).toMatchObject({
        outcome: 'failed',
        reason: expect.stringContaining('Failed to initialize config'),
      }),
    make: onApp(
      ['plain', 11],
      [
        editText(/^main\.js$/, (script) =>
          script.replace(
            /\bdotnet(?=\s*\.(?!js))/,
            "dotnet.withModuleConfig({ onConfigLoaded() { throw new Error('no licence'); } })",
          ),
        ),
      ],
    ),
  },
  {
    when: 'the app uses the out-of-process renderer',
    passes: true,
    async make({ served, check }) {
      const name = '__BLAZOR_WEBASSEMBLY_OUT_OF_PROCESS_RENDERER';
      const optIn = startedBy(`{ configureRuntime: (dotnet) => dotnet.withEnvironmentVariable('${name}', 'true') }`);
      let variables;
      const journey = async (tab) => {
        await tab.locator('#assembly').waitFor();
        variables = await tab.evaluate('getDotnetRuntime(0).getConfig().environmentVariables');
      };
      const result = await check(await served(['pwa', 11], [...WITHOUT_WORKER, optIn]), { journey });
      expect(variables).toHaveProperty(name);
      return result;
    },
  },
  {
    when: 'a Web App runs in WebAssembly mode',
    findings: [],
    holds: ({ deployment }) => expect(deployment.app.release).toBe('11'),
    allRules: true,
    make: (tools) => webApp(tools),
  },
  {
    when: 'a Web App in Auto mode loads its runtime only on the second visit',
    passes: true,
    holds({ deployment }) {
      const runtimeIn = ({ requests }) => requests.find(({ url }) => RUNTIME.test(url))?.source;
      expect(deployment.visits.slice(0, 3).map((visit) => [visit.kind, visit.boot.mode, runtimeIn(visit)])).toEqual([
        ['cold', 'server', undefined],
        ['second', 'webassembly', 'network'],
        ['warm', 'webassembly', 'http-cache'],
      ]);
    },
    make: async (tools) => `${await webApp(tools, 'Server')}mode/auto`,
  },
  {
    when: 'a proxy forbids caching the runtime of a Web App in Auto mode',
    first: 'cache/warm-download no-store',
    files: [RUNTIME],
    make: async (tools) =>
      `${await tools.proxy(await webApp(tools, 'Server'), [setHeaders(RUNTIME, { 'cache-control': 'no-store' })])}mode/auto`,
  },
  {
    when: 'a visitor of .NET 10 returns',
    passes: true,
    holds({ run: { deployments } }) {
      expect(deployments.map(({ app }) => app.release)).toEqual(['10', '11']);
      expect(deployments[1].visits.map(({ document }) => document.runtimeVersion.split('.')[0])).toEqual([
        '11',
        '10',
        '11',
      ]);
    },
    make: async ({ served }) => ({ from: await served('pwa'), to: await served(['pwa', 11]) }),
  },
];
