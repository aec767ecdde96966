import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { on, replyWith } from '../fixtures/faults.js';
import { printed } from '../fixtures/process.js';
import { hostPage, realApp } from '../fixtures/real-apps.js';
import { expectOnlyError } from './expectations.js';
import { expect, expectPass, expectRefusal, test } from './harness.js';

test('a publish folder passes with no finding, and the report is written', { tag: '@core' }, async ({ bootlens }) => {
  const result = await bootlens(['check', `sample=${await realApp('10')}`], { FORCE_COLOR: '1', NO_COLOR: '1' });
  expect(result.run.findings).toEqual([]);
  expect(result.code).toBe(0);
  expect(result.stdout).toMatch(/^sample .*\n {2}Blazor WebAssembly, .NET 10[^]*cold +ready[^]*warm +ready[^]*PASS/);
  expect(result.stdout).toContain(`Report: ${join(result.out, 'index.html')}`);
  expect(result.stdout + result.stderr).not.toContain('\x1b');
  expect(readFileSync(join(result.out, 'index.html'), 'utf8')).toContain('data:image/jpeg;base64,');
});

test('a wwwroot is served at its <base href>, and --json prints only the run', async ({ bootlens, copy, work }) => {
  const root = await copy('3.2', 'my äpp');
  writeFileSync(join(root, 'index.html'), hostPage({ head: '<base href="/tools/app/">' }));
  const result = await bootlens(['check', root, '--json']);
  expectPass(result);
  expect(JSON.parse(result.stdout)).toEqual(JSON.parse(readFileSync(join(work, 'bootlens-report/run.json'), 'utf8')));
  expect(result.deployment).toMatchObject({ name: 'my äpp', url: expect.stringMatching(/\/tools\/app\/$/) });
});

test('BOOTLENS_BROWSER_ARGS reaches the browser, and the run says so', async ({ bootlens, site }) => {
  const server = await site('3.2', [replyWith(/./, 404)]);
  const { run } = await bootlens(['check', server.url], {
    BOOTLENS_BROWSER_ARGS: '--mute-audio --user-agent=My Agent',
  });
  expect(server.log[0].headers['user-agent']).toBe('My Agent');
  expect(run.notes).toContain('BOOTLENS_BROWSER_ARGS gave the browser --mute-audio, --user-agent.');
});

test('serve hosts a folder until it is interrupted', { tag: '@core' }, async ({ bootlens }) => {
  const serving = bootlens(['serve', await realApp('8'), '--base', 'sub']);
  const url = await printed(serving.child, /at (http\S+)\n/);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/sub\/$/);
  const { headers } = await fetch(`${url}_framework/dotnet.native.wasm`, {
    method: 'HEAD',
    headers: { 'accept-encoding': 'br' },
  });
  expect([headers.get('content-type'), headers.get('content-encoding')]).toEqual(['application/wasm', 'br']);
  serving.child.kill('SIGINT');
  await serving;
});

test('what bootlens can’t do gives one line and exit code 2', async ({ bootlens, site, work }) => {
  const gone = await site('9');
  const stalled = await site('9', [() => 'handled']);
  const refusing = await site('9', [(_, { request }) => (request.destroy(), 'handled')]);
  mkdirSync(join(work, 'empty'));
  expectRefusal(await bootlens(['check', 'http://']), /not a valid URL/);
  expectRefusal(await bootlens(['check', 'htp://example']), /not an http/);
  expectRefusal(await bootlens(['check', refusing.url]), /Can't reach .*ERR_/);
  expectRefusal(await bootlens(['check', stalled.url, '--timeout', '2s']), /Can't reach .*no answer/);
  expectRefusal(await bootlens(['check', 'empty']), /empty is empty/);
  expectRefusal(await bootlens(['check', 'nowhere']), /nowhere does not exist/);
  expectRefusal(await bootlens(['check', gone.url, '--browser', 'no-such-browser']), /No browser at no-such-browser/);
  expectRefusal(await bootlens(['check', gone.url], { CHROME_PATH: process.execPath }), /did not start/);
  expectRefusal(await bootlens(['check', gone.url, '--timeout', 'soon']), /timeout: "soon" is not understood/);
  expectRefusal(await bootlens(['check']), /No target/);
  expect(existsSync(join(work, 'bootlens-report'))).toBe(false);
});

test('--out does not replace a file that bootlens did not write', { tag: '@core' }, async ({ bootlens, work }) => {
  writeFileSync(join(work, 'index.html'), 'mine');
  expectRefusal(await bootlens(['check', await realApp('9'), '--out', '.']), /did not write the index\.html/);
  expect(readFileSync(join(work, 'index.html'), 'utf8')).toBe('mine');
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  test(`${signal} during a visit leaves no browser or profile`, async ({ bootlens, site }) => {
    test.skip(process.platform === 'win32', 'Windows cannot send a signal to one process');
    const server = await site('9', [on(/boot\.json$/, () => (running.child.kill(signal), 'handled'))]);
    const running = bootlens(['check', server.url]);
    const { code, stderr } = await running;
    expect(stderr).toContain('interrupted');
    expect(code).toBe(130);
  });
}

test('an assembly name that is not ASCII, and URLs as people write them', async ({ bootlens, copy, host }) => {
  const root = await copy('3.2', 'Mein Büro');
  const manifest = join(root, '_framework/blazor.boot.json');
  renameSync(join(root, '_framework/_bin/System.Numerics.dll'), join(root, '_framework/_bin/Zahlen-ü-数.dll'));
  writeFileSync(manifest, readFileSync(manifest, 'utf8').replace('"System.Numerics.dll"', '"Zahlen-ü-数.dll"'));
  writeFileSync(join(root, 'index.html'), hostPage({ head: '<base href="/app/">' }));
  const { url } = await host(root);
  const result = await bootlens(['check', `${url.replace('http://', '')}index.html?a=b`]);
  expectPass(result);
  expect(result.deployment.files.find(({ name }) => name.includes('Zahlen-ü-数')).integrity).toEqual({
    outcome: 'verified',
    enforced: true,
  });
  const swept = await bootlens(['check', url.slice(0, -1), '.\\Mein Büro\\', '--no-browser']);
  expectPass(swept);
  expect(swept.run.deployments.map(({ app }) => app.release)).toEqual(['3.2', '3.2']);
});

test('"browsers" turns a gap into an error, and a bad query is refused', async ({ bootlens, work }) => {
  async function checkFor(browsers) {
    writeFileSync(join(work, 'bootlens.config.json'), JSON.stringify({ browsers }));
    return bootlens(['check', await realApp('8'), '--no-browser']);
  }
  expectRefusal(await checkFor('iPhone 12'), /browsers.* is no browserslist query/);
  expectOnlyError(await checkFor('iOS >= 16, last 2 Chrome versions'), 'compat/browsers simd');
});
