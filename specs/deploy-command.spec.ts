import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { basicAuth, on } from '../fixtures/faults.js';
import { expect, expectPass, expectRefusal, processesUsing, test } from './harness.js';

function commandFor(work, script) {
  writeFileSync(join(work, 'deploy.cjs'), script);
  return 'node deploy.cjs';
}

test(
  'a command that fails gives exit code 2 and the end of its output',
  { tag: '@core' },
  async ({ site, bootlens, work }) => {
    const { url } = await site('3.2', [basicAuth('ci:open-sesame')]);
    // So long that the output is cut in the middle of a password.
    const command = commandFor(
      work,
      `require('fs').writeSync(2, 'open-sesame,'.repeat(5000) + 'out of quota'); process.exitCode = 3;`,
    );
    const result = await bootlens(['upgrade', url.replace('//', '//ci:open-sesame@'), '--deploy', command]);
    expectRefusal(result, /exit code 3/);
    expect(result.stderr).toContain('out of quota');
    expect(result.stderr + JSON.stringify(result.run)).not.toContain('sesame');
    expectRefusal(await bootlens(['upgrade', url]), /either the new build or --deploy/);
  },
);

test('a server that the command leaves running is neither waited for nor ended', async ({ site, bootlens, work }) => {
  test.skip(process.platform !== 'linux', 'Processes are found through /proc');
  const { url } = await site('3.2');
  const marker = join(work, 'left-running');
  const server = `node -e "setInterval(() => process.stdout.write('.'), 10)" "${marker}" &`;
  try {
    expectPass(await bootlens(['upgrade', url, '--deploy', server]));
    expect(processesUsing(marker)).toHaveLength(1);
  } finally {
    for (const pid of processesUsing(marker)) process.kill(Number(pid));
  }
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  test(`${signal} ends the command and its children, and keeps the first visit`, async ({ site, bootlens, work }) => {
    test.skip(process.platform !== 'linux', 'Processes are found through /proc');
    const { url } = await site('3.2', [on(/^go\.deploy$/, () => (running.child.kill(signal), 'handled'))]);
    const marker = join(work, 'uploader');
    const command = commandFor(work, `fetch('${url}go.deploy'); setInterval(() => {}, 1000);`);
    const running = bootlens(['upgrade', url, '--deploy', `${command} "${marker}"; echo done`]);
    const { code, run } = await running;
    expect(code).toBe(130);
    expect(run).toMatchObject({
      problems: [{ message: 'The run was interrupted.' }],
      deployments: [{ visits: [{ kind: 'cold' }] }],
    });
    await expect.poll(() => processesUsing(marker)).toEqual([]);
  });
}
