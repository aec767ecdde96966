// Whole processes in alternation on the real .NET 9 app. Argument: rounds (7).
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readRun } from 'bootlens';
import { z } from 'zod';
import { projectRoot } from '../fixtures/cache.js';
import { mustRun, printed, start } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { browserPath, LOOPBACK_ONLY } from '../fixtures/viewer.js';
import { argumentsFor } from '../src/engines/chromium/launch.js';
import { median } from '../src/judge/compare/statistics.js';
import { CLI, row, scratch, seconds, timed } from './support.js';

const rounds = Number(process.argv[2] ?? 7);
const [work, browser] = [scratch(), await browserPath()];
const server = start(process.execPath, [CLI, 'serve', await realApp('9')]);
process.on('exit', () => server.child.kill());
const url = await printed(server.child, /at (http\S+)\n/);
const node = (...args: string[]) => mustRun(process.execPath, args, { env: { ...process.env, CHROME_PATH: browser } });

const results = new Map<string, number[]>();
const note = (name: string, value: number | null | undefined) =>
  results.set(name, [...(results.get(name) ?? []), value ?? NaN]);
const typical = (name: string) => median(results.get(name) ?? []);

const contenders: Record<string, () => Promise<unknown>> = {
  // With bootlens's own switches, which make the browser faster than Playwright's do.
  async floor() {
    const [cold, warm] = z
      .array(z.number())
      .parse(
        JSON.parse(
          await node(join(projectRoot, 'bench/floor.mjs'), url, browser, ...argumentsFor({ loopbackOnly: true })),
        ),
      );
    note('floor cold', cold);
    note('floor warm', warm);
  },
  async check() {
    await node(CLI, 'check', url, '--out', work);
    for (const { kind, boot } of readRun(work).deployments[0]?.visits ?? []) note(`check ${kind}`, boot.readyMs);
  },
  async lighthouse() {
    const flags = `--chrome-flags=--headless --no-sandbox ${LOOPBACK_ONLY.replace(/=(.*)/, '="$1"')}`;
    rmSync(join(work, 'lh.json'), { force: true });
    await node(
      join(projectRoot, 'node_modules/lighthouse/cli/index.js'),
      url,
      '--only-categories=performance',
      '--quiet',
      '--no-enable-error-reporting',
      '--output=json',
      `--output-path=${join(work, 'lh.json')}`,
      flags,
    ).catch(() => undefined);
    // It also exits with 1 when one audit lacks a body. A score shows that it did its work.
    z.object({ categories: z.object({ performance: z.object({ score: z.number() }) }) }).parse(
      JSON.parse(readFileSync(join(work, 'lh.json'), 'utf8')),
    );
  },
  help: () => node(CLI, '--help'),
  explain: () => node(CLI, 'explain', 'integrity/mismatch'),
};

await contenders.floor?.();
results.clear();
for (let round = 0; round < rounds; round++) {
  const entries = Object.entries(contenders);
  for (const [name, run] of round % 2 ? entries.reverse() : entries) note(name, await timed(run));
}
server.child.kill();

const ratio = (a: string, b: string) => (typical(a) / typical(b)).toFixed(2);
row('Floor', seconds(typical('floor')));
row('Lighthouse, performance only', seconds(typical('lighthouse')));
row(
  'check',
  seconds(typical('check')),
  `${ratio('check', 'floor')} × the floor, ${ratio('check', 'lighthouse')} × Lighthouse`,
);
for (const kind of ['cold', 'warm'])
  row(
    `Time to ready, ${kind}`,
    `${seconds(typical(`floor ${kind}`))} bare, ${seconds(typical(`check ${kind}`))} recorded`,
    `${ratio(`check ${kind}`, `floor ${kind}`)} ×`,
  );
for (const name of ['help', 'explain']) row(name, `${Math.round(typical(name))} ms`);
