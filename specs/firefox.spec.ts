import { builtApp } from '../fixtures/built-apps.js';
import { basicAuth, inHead, redirect } from '../fixtures/faults.js';
import { findProgram } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { expect, expectPass, expectRefusal, test } from './harness.js';

const firefox = { browser: 'firefox' };

test('without a Firefox, or for a command that it cannot run, the exit code is 2', async ({ bootlens }) => {
  const app = await realApp('3.2');
  const nowhere = { PATH: '', PROGRAMFILES: '', 'PROGRAMFILES(X86)': '', LOCALAPPDATA: '' };
  if (process.platform !== 'darwin')
    expectRefusal(
      await bootlens(['check', app, '--browser', 'firefox'], nowhere),
      /No Firefox found\. Install it with/,
    );
  for (const [args, what] of [
    [['measure', app], '"measure"'],
    [['upgrade', app, app], '"upgrade"'],
    [['compare', `a=${app}`, `b=${app}`], '"compare"'],
    [['check', app, '--lighthouse'], '--lighthouse'],
  ])
    expectRefusal(await bootlens([...args, '--browser', 'firefox']), new RegExp(`${what} does not work with Firefox`));
});

test.describe('in Firefox', () => {
  test.skip(!(findProgram('firefox') ?? findProgram('firefox-esr')), 'Firefox is not on PATH');

  test('credentials go to the target alone, also across a redirect, and other hosts are blocked', async ({
    site,
    check,
  }) => {
    const app = await builtApp('plain');
    const other = await site(app);
    const server = await site(app, [
      inHead(
        '<img src="moved.png"><img src="http://blocked.test/logo.png"><script>document.title = localStorage.user.length</script>',
      ),
      redirect(/^moved\.png$/, () => `${other.url}logo.png`),
      basicAuth('a:b'),
    ]);
    const storageState = {
      cookies: [{ name: 'session', value: 'open-sesame', domain: '127.0.0.1' }],
      origins: [{ origin: server.origin, localStorage: [{ name: 'user', value: 'tester' }] }],
    };
    const result = await check(server.url, {
      ...firefox,
      basicAuth: 'a:b',
      headers: { 'x-key': 'secret-key' },
      storageState,
    });
    expectPass(result);
    const [cold] = result.deployment.visits;
    // The stored value is a secret, which the run would mask.
    expect(cold.document.title).toBe(String('tester'.length));
    expect(server.log[0].headers).toMatchObject({ 'x-key': 'secret-key', cookie: 'session=open-sesame' });
    expect(other.log.map(({ headers }) => [headers['x-key'], headers.authorization])).toContainEqual([
      undefined,
      undefined,
    ]);
    expect(other.log.filter(({ headers }) => headers['x-key'] ?? headers.authorization)).toEqual([]);
    expect(result.run.findings.find(({ rule }) => rule === 'check/blocked').urls).toEqual([
      'http://blocked.test/logo.png',
    ]);
  });
});
