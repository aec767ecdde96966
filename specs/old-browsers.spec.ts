// What bootlens says of old browsers, held against real ones. They are too old to be driven, so the page tells the server how it fared.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { condaPrograms, hasConda, NO_CONDA } from '../fixtures/conda.js';
import { editText } from '../fixtures/faults.js';
import { start } from '../fixtures/process.js';
import { expect, test } from './harness.js';

test.skip(!hasSdk, NO_SDK);
test.skip(!hasConda, NO_CONDA);
test.describe.configure({ timeout: 600_000 });

// A runtime that can't start may only log that, and leave its promise open.
const TELL = `<script type="module">
  const tell = (...words) => fetch('outcome.txt?' + encodeURIComponent(words.join(' ')));
  console.error = tell;
  addEventListener('unhandledrejection', ({ reason }) => tell(reason));
  import('./main.js').then(() => tell('booted'), tell);
</script>`;

test('.NET 11 boots from the Firefox that bootlens names, and .NET 10 in an older one', async ({
  check,
  site,
  work,
}) => {
  async function outcomeIn(firefox, release) {
    let told;
    const outcome = new Promise((resolve) => (told = resolve));
    const { url } = await site(await builtApp('plain', release), [
      editText(/^index\.html$/, (html) => html.replace(/<script type="module".*<\/script>/, TELL)),
      (_, { path, request }) => void (path === 'outcome.txt' && told(decodeURIComponent(request.url.split('?')[1]))),
    ]);
    const profile = join(work, `${firefox}-${release}`);
    mkdirSync(profile);
    writeFileSync(
      join(profile, 'user.js'),
      'user_pref("network.dns.disabled", true);\nuser_pref("network.trr.mode", 5);\n',
    );
    const program = join(await condaPrograms(`firefox=${firefox}`), 'firefox');
    const { child, finished } = start(program, ['--headless', '--no-remote', '--profile', profile, url], {
      detached: true,
      env: { ...process.env, HOME: profile, TMPDIR: profile },
    });
    const result = await Promise.race([outcome, finished.then(({ stderr }) => Promise.reject(new Error(stderr)))]);
    process.kill(-child.pid, 'SIGKILL');
    await finished;
    return result;
  }

  const { deployment } = await check(await builtApp('plain', 11), { browser: false });
  expect(deployment.oldestBrowsers.firefox).toBe('131');
  expect(await outcomeIn(131, 11)).toBe('booted');
  expect(await outcomeIn(128, 11)).toMatch(/exception handling/);
  expect(await outcomeIn(128, 10)).toBe('booted');
});
