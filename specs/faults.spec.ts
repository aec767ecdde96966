// Each fault ends in bounded time with a clear message. The harness checks that nothing is left behind.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { check } from 'bootlens';
import { APP_ASSEMBLY, editText, on, page, redirect } from '../fixtures/faults.js';
import { CANNOT_MOUNT } from '../fixtures/no-skips.js';
import { findProgram, start } from '../fixtures/process.js';
import { LOADER_TAG, realApp } from '../fixtures/real-apps.js';
import {
  CLI,
  expect,
  expectOnlyError,
  expectPass,
  expectRefusal,
  processesUsing,
  STORED_RUN,
  test,
} from './harness.js';

const SHORT = ['--timeout', '6s'];
const scripted = (script) => page({ scripts: `<script>${script}</script>${LOADER_TAG}` });
const takeOver = (pattern, act) =>
  on(
    pattern,
    (reply, { response }) => (
      act(response.writeHead(200, { 'content-length': reply.body.length }), reply.body),
      'handled'
    ),
  );
const commandLine = (pid) => (existsSync(`/proc/${pid}`) ? readFileSync(`/proc/${pid}/cmdline`, 'utf8') : '');

/** Playwright gives each browser a session of its own, which all its processes share. */
function sessionOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ')[3];
  } catch {
    return undefined;
  }
}

/** Not every browser names its profile in the command line of a tab. */
function browserProcessesIn(folder) {
  const sessions = processesUsing(folder).flatMap((pid) => sessionOf(pid) ?? []);
  return readdirSync('/proc').filter((pid) => /^\d+$/.test(pid) && sessions.includes(sessionOf(pid)));
}

test('a body that resets half-way, and one that redirects in a loop', async ({ site, bootlens }) => {
  const reset = await site('3.2', [
    takeOver(APP_ASSEMBLY, (response, body) => response.write(body.subarray(0, 999), () => response.destroy())),
  ]);
  expectOnlyError(await bootlens(['check', reset.url]), 'integrity/mismatch truncated', [APP_ASSEMBLY]);
  const loop = await site('3.2', [redirect(APP_ASSEMBLY, (path) => `/${path}`)]);
  expect(
    expectOnlyError(await bootlens(['check', loop.url]), 'integrity/unavailable unknown').evidence[0].seen,
  ).toMatch(/TOO_MANY_REDIRECTS.*more than 10 redirects/);
});

test('a server that drips one file and stalls on another', async ({ site, bootlens }) => {
  const drip = takeOver(APP_ASSEMBLY, (response) =>
    response.on(
      'close',
      clearInterval.bind(
        null,
        setInterval(() => response.write('x'), 200),
      ),
    ),
  );
  const result = await bootlens(['check', (await site('3.2', [drip, on(/mscorlib/, () => 'handled')])).url, ...SHORT]);
  expectOnlyError(result, 'boot/failed timeout', [/mscorlib\.dll$/, APP_ASSEMBLY]);
});

test('a page that reloads for ever', async ({ site, bootlens }) => {
  expectOnlyError(
    await bootlens(['check', (await site('3.2', [scripted('location.reload()')])).url]),
    'boot/failed reload-loop',
  );
});

test('dialogs and a flood of console errors don’t keep an app from passing', async ({ site, bootlens }) => {
  const noise = `alert(1); confirm(2); prompt(3); onbeforeunload = () => 'stay'; for (let n = 0; n < 5000; n++) console.error('noise', n)`;
  const result = await bootlens(['check', (await site('3.2', [scripted(noise)])).url]);
  expectPass(result);
  expect(result.deployment.visits[0].messages).toHaveLength(200);
});

for (const [what, script] of [
  ['opens dialogs without end', 'for (;;) alert(1)'],
  ['floods the console without end', 'for (;;) console.error(Math.random())'],
]) {
  test(`a page that ${what}`, async ({ site, bootlens }) => {
    expectOnlyError(
      await bootlens(['check', (await site('3.2', [scripted(script)])).url, '--timeout', '3s']),
      'boot/failed timeout',
    );
  });
}

for (const [what, isVictim] of [
  ['tab', (line) => line.includes('--type=renderer')],
  ['browser', (line) => line.includes('--user-data-dir') && !line.includes('--type=')],
]) {
  test(`the ${what} crashes on the warm visit, and the cold one is kept`, async ({ site, bootlens, work }) => {
    test.skip(!existsSync('/proc'), 'finding the process needs /proc');
    let asked = 0;
    const crash = on(/boot\.json$/, () => {
      if (++asked !== 2) return;
      for (const pid of browserProcessesIn(join(work, 'tmp')).filter((each) => isVictim(commandLine(each))))
        process.kill(Number(pid), 'SIGKILL');
      return 'handled';
    });
    const result = await bootlens(['check', (await site('3.2', [crash])).url]);
    expect(expectOnlyError(result, 'boot/failed crash').message).toContain(`the ${what} crashed`);
    expect(result.deployment.visits[0]).toMatchObject({ boot: { outcome: 'ready' }, requests: { length: 58 } });
  });
}

test(
  'an interrupted run keeps what it had, and one bad target loses no other',
  { tag: '@core' },
  async ({ site, bootlens }) => {
    test.skip(process.platform === 'win32', 'Windows cannot send a signal to one process');
    let asked = 0;
    const server = await site('3.2', [
      on(/boot\.json$/, () => (++asked === 2 ? (running.child.kill('SIGINT'), 'handled') : undefined)),
    ]);
    const running = bootlens(['check', 'gone=nowhere', server.url]);
    const { code, run } = await running;
    expect(code).toBe(130);
    expect(run).toMatchObject({
      verdict: 'fail',
      problems: [{ target: 'gone' }, { message: 'The run was interrupted.' }],
      deployments: [{ visits: [{ kind: 'cold' }] }],
    });

    const mixed = await bootlens(['check', 'nowhere', await realApp('3.2'), '--no-browser']);
    expectRefusal(mixed, /nowhere does not exist/);
    expect(mixed.deployment.app.release).toBe('3.2');
  },
);

test('a journey that forgets an await is named, and the evidence is kept', async ({ bootlens, work }) => {
  writeFileSync(
    join(work, 'journey.mjs'),
    `export default (page) => { setInterval(() => {}, 1000);\n  page.click('#absent');\n};`,
  );
  const result = await bootlens(['check', await realApp('3.2'), '--journey', 'journey.mjs']);
  expectRefusal(result, /did not wait for page\.click\(\), at .*journey\.mjs:2\. Put "await"/);
  expect(result.run).toMatchObject({ verdict: 'fail', deployments: [{ visits: [{ kind: 'cold' }] }] });
});

test(
  'the library reports progress, takes a rule of the user’s own, and stops at its signal',
  { tag: '@core' },
  async ({ site }) => {
    const { url } = await site('3.2');
    const judge = ({ files }) =>
      files
        .filter(({ name }) => name.endsWith('mscorlib.dll'))
        .map((file) => ({ cause: 'large', url: file.url, seen: 'large' }));
    const rule = {
      id: 'team/no-mscorlib',
      severity: 'error',
      about: 'Size.',
      causes: { large: { says: 'It is large', fix: 'Trim it.' } },
      judge,
    };
    const run = await check(url, {
      browser: false,
      customRules: [rule, { ...rule, id: 'team/broken', judge: () => 7 }],
    });
    expect(run.findings.slice(0, 2)).toMatchObject([
      { rule: 'team/no-mscorlib', message: 'It is large: mscorlib.dll.' },
      { rule: 'team/broken', cause: 'rule-failed', severity: 'error' },
    ]);

    const stop = new AbortController();
    await expect(
      check(url, { signal: stop.signal, onProgress: ({ step }) => step === 'cold visit' && stop.abort() }),
    ).rejects.toMatchObject({ name: 'AbortError' });
  },
);

test('an output folder that can’t be written, and a full disk', { tag: '@core' }, async ({ bootlens, work }) => {
  writeFileSync(join(work, 'file'), '');
  expectRefusal(await bootlens(['report', STORED_RUN, '--out', 'file/below']), /Can't write to file\/below/);
  test.skip(process.platform === 'win32', 'the limit on file size needs a POSIX shell');
  mkdirSync(join(work, 'out'));
  // A limit on file size fails a write half-way, as a full disk does.
  const full = await start(
    'sh',
    ['-c', 'ulimit -f 40; exec "$@"', 'sh', process.execPath, CLI, 'report', STORED_RUN, '--out', 'out'],
    { cwd: work },
  ).finished;
  expectRefusal(full, /Can't write to .*run\.json/);
  expect(full.stdout).toContain('regression/size');
  expect(readdirSync(join(work, 'out'))).toEqual([]);
});

test('a full disk under the profile is not blamed on the site alone', async ({ work, temp, site }) => {
  const { url } = await site('3.2');
  const script = 'mount -t tmpfs -o size=$0 none "$TMPDIR" && exec "$@"';
  const onDiskOf = (size, ...command) =>
    start('unshare', ['-rm', 'sh', '-c', script, size, ...command], { cwd: work, env: { ...process.env, ...temp } })
      .finished;
  test.skip(!findProgram('unshare') || (await onDiskOf('1m', 'true')).code !== 0, CANNOT_MOUNT);
  expectRefusal(
    await onDiskOf('12m', process.execPath, CLI, 'check', url, ...SHORT),
    /The disk is full: .* may not be to blame/,
  );
  expect(JSON.parse(readFileSync(join(work, 'bootlens-report/run.json'), 'utf8')).deployments[0].visits).not.toEqual(
    [],
  );
});

test('a bomb, and a manifest that names local files, are refused under a cap on memory', async ({ site, bootlens }) => {
  const bomb = Buffer.concat(Array(600).fill(gzipSync(Buffer.alloc(1e6))));
  const hash = `sha256-${'A'.repeat(43)}=`;
  const server = await site('9', [
    on(/icudt_CJK/, (reply) => void Object.assign(reply, { body: bomb, headers: { 'content-encoding': 'gzip' } })),
    redirect(/icudt_no_CJK/, () => 'file:///etc/passwd'),
    editText(/boot\.json$/, (json) => json.replace('"assembly": {', `"assembly": {"file:///etc/passwd": "${hash}",`)),
  ]);
  const result = await bootlens(['check', server.url, '--no-browser'], { NODE_OPTIONS: '--max-old-space-size=200' });
  expect(expectOnlyError(result, 'check/incomplete sweep').evidence.map(({ seen }) => seen)).toEqual([
    'the body is larger than 512 MB',
    'refused to follow a redirect to file:',
  ]);
  expect(JSON.stringify(result.run)).not.toContain('passwd');
});

test('the server and the debugging port listen on loopback only', async ({ visitor, host }) => {
  test.skip(!existsSync('/proc/net/tcp'), 'listing sockets needs /proc');
  const { url } = await host(await realApp('3.2'));
  await visitor.visit(url);
  const children = readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, 'utf8').trim().split(' ');
  const flags = children.flatMap((pid) => commandLine(pid).split(/[\0 ]/));
  const profile = flags.find((flag) => flag.startsWith('--user-data-dir=')).split('=')[1];
  const ports = [new URL(url).port, readFileSync(join(profile, 'DevToolsActivePort'), 'utf8').split('\n')[0]];
  const listening = ['tcp', 'tcp6']
    .filter((name) => existsSync(`/proc/net/${name}`))
    .flatMap((name) => readFileSync(`/proc/net/${name}`, 'utf8').split('\n'))
    .map((line) => line.trim().split(/\s+/))
    .filter((columns) => columns[3] === '0A')
    .map(([, local]) => local.split(':'));
  for (const port of ports)
    expect(listening.filter(([, hex]) => parseInt(hex, 16) === Number(port)).map(([address]) => address)).toEqual([
      '0100007F',
    ]);
});
