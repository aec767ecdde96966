// Pages that say far more than anyone could read.
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { editText, inHead, noWorker } from '../fixtures/faults.js';
import { expect, expectOnlyError, expectPass, test } from './harness.js';

const times = (code) => `for (let n = 0; n < 100_000; n++) ${code};`;
const UNLIKE = times('console.error(Math.random().toString(36))');

test('the browser is told of a bounded part of a flood, in a page and in its worker', async ({ site, check }) => {
  const heard = { page: 0, worker: 0 };
  const flood = (name) => `${times(`console.info('${name}', n)`)} console.info('${name} is done');`;
  const journey = async (page) => {
    page.on('console', (line) => void heard[line.text().split(' ')[0]]++);
    for (const [name, code] of [
      ['page', flood('page')],
      ['worker', `void new Worker(URL.createObjectURL(new Blob([${JSON.stringify(flood('worker'))}])))`],
    ])
      await Promise.all([
        page.waitForEvent('console', (line) => line.text() === `${name} is done`),
        page.evaluate(code),
      ]);
  };
  expectPass(await check((await site('9')).url, { journey }));
  // The journey runs in both visits. After the first 1,000 lines come the flood's wording, and its last line.
  const each = 2 * (1000 + 2);
  expect(heard).toMatchObject({ page: each, worker: each });
});

test('an exception of .NET is heard after a flood, with the script that logged it', async ({ site, check }) => {
  test.skip(!hasSdk, NO_SDK);
  const noCurrency = editText(/^appsettings\.json$/, () => '{ "Root": "#app" }');
  const server = await site(await builtApp('pwa'), [noWorker, noCurrency, inHead(`<script>${UNLIKE}</script>`)]);
  const result = await check(server.url);
  expect(expectOnlyError(result, 'boot/failed first-render').message).toContain('No currency is configured');
  expect(result.deployment.visits[0].messages.at(-1)).toMatchObject({
    text: expect.stringContaining('No currency is configured'),
    url: expect.stringContaining('/_framework/blazor.webassembly'),
  });
});
