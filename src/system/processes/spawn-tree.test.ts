import { once } from 'node:events';
import { expect, test } from 'vitest';
import { runningProcesses } from './process-table.js';
import { spawnTree } from './spawn-tree.js';

const isRunning = (pid) => runningProcesses('NONE').some((each) => each.pid === pid);

async function treeWithStray(options, rest) {
  const stray = `process.on('SIGTERM', () => {}); console.log(process.pid); setInterval(() => {}, 1000)`;
  const script = `require('child_process').spawn(process.execPath, ['-e', ${JSON.stringify(stray)}], { detached: true, stdio: 'inherit', ${options} })${rest}`;
  const tree = spawnTree(process.execPath, ['-e', script], { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(tree.child, 'exit');
  return { tree, exited, pid: parseInt(String(await once(tree.child.stdout, 'data'))) };
}

test.skipIf(process.platform === 'win32')('a child with a session and an environment of its own is ended', async () => {
  const { tree, pid } = await treeWithStray('env: {}', '');
  expect(isRunning(pid)).toBe(true);
  await tree.end();
  await expect.poll(() => isRunning(pid)).toBe(false);
});

test.runIf(process.platform === 'linux')(
  'a daemon whose parent has gone is ended, and another tree’s is not',
  async () => {
    const [own, other] = await Promise.all([treeWithStray('', '.unref()'), treeWithStray('', '.unref()')]);
    try {
      await own.exited;
      await own.tree.end();
      await expect.poll(() => isRunning(own.pid)).toBe(false);
      expect(isRunning(other.pid)).toBe(true);
    } finally {
      process.kill(other.pid, 'SIGKILL');
    }
  },
);
