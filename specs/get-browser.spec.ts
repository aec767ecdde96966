// Where the browser comes from on a machine that has none, and where its profile goes if it is a snap.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startDownloads } from '../fixtures/browser-downloads.js';
import { findProgram } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { browserPath } from '../fixtures/viewer.js';
import { expect, expectPass, expectRefusal, test as base } from './harness.js';

const test = base.extend({
  downloads: async ({ work }, use) => {
    base.skip(!existsSync('/usr/bin/apt-get'), 'it needs apt');
    let server;
    await use(async (has) => (server = await startDownloads(join(work, 'downloads'), await browserPath(), has)));
    await server?.close();
  },
});

const fetched = ({ log }) => log.filter(({ status }) => status === 200).map(({ url }) => url.split('/').pop());

test('Chrome comes through Playwright, with the libraries that the system lacks', async ({ bootlens, downloads }) => {
  const server = await downloads({ chrome: true, chromium: true });
  const result = await bootlens(['check', await realApp('3.2')], server.env);
  expectPass(result);
  expect(result.stderr).toMatch(
    /Playwright downloads Chrome once: 100% of[^]*libraries that Chrome needs: unpacking 1 package\n/,
  );
  expect(fetched(server).filter((name) => name.endsWith('.deb'))).toEqual(['libstand-in1.deb']);
});

test("where that fails, Debian's package is unpacked, once", async ({ bootlens, downloads }) => {
  const server = await downloads({ chrome: false, chromium: true });
  const first = await bootlens(['check', await realApp('3.2')], server.env);
  expectPass(first);
  expect(first.stderr).toMatch(
    /Debian's Chromium once, into .*debian-chromium: downloading \d+ B\n.*unpacking 4 packages\n/,
  );
  expect(readdirSync(join(server.env.XDG_CACHE_HOME, 'bootlens'))).toEqual(['debian-chromium']);

  server.log.length = 0;
  expectPass(await bootlens(['check', await realApp('3.2')], server.env));
  expect(server.log).toEqual([]);
});

test('where neither has one, both reasons are given, and nothing is left', async ({ bootlens, downloads }) => {
  const server = await downloads({ chrome: false, chromium: false });
  expectRefusal(
    await bootlens(['check', await realApp('3.2')], server.env),
    /No browser is installed, and none could be got \(Playwright: .*404.*; apt: its sources have no package "chromium"\)\. Install Chrome/,
  );
  expect(readdirSync(join(server.env.XDG_CACHE_HOME, 'bootlens'))).toEqual([]);
});

for (const [name, installed] of [
  ['firefox', 'firefox-esr'],
  ['chromium', 'chromium'],
])
  test(`a snap of ${name} gets a profile in its own folder`, async ({ bootlens, work }) => {
    test.skip(process.platform !== 'linux' || !findProgram(installed), `it needs Linux and ${installed}`);
    const shared = join(work, 'snap', name, 'common');
    // Like Ubuntu's, this script names the snap's command. Like a snap, it sees no profile but in that folder.
    const wrapper = `#!/bin/sh
case "$*" in *${shared}/*) exec ${findProgram(installed)} "$@";; *) exit 1;; esac
exec /snap/bin/${name} "$@"\n`;
    writeFileSync(join(work, name), wrapper, { mode: 0o755 });
    expectPass(await bootlens(['check', await realApp('3.2'), '--browser', join(work, name)], { HOME: work }));
    expect(readdirSync(shared)).toEqual([]);
  });
