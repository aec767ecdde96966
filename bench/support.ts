import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { measure } from 'bootlens';
import { projectRoot } from '../fixtures/cache.js';
import { mustRun } from '../fixtures/process.js';

export { median } from '../src/judge/compare/statistics.js';

export const CLI = join(projectRoot, 'dist/src/cli/main.js');

process.env.BOOTLENS_LOOPBACK_ONLY = '1';

/** A folder that is removed when the benchmark ends. */
export function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);

export const seconds = (ms: number): string => `${(ms / 1000).toFixed(2)} s`;

const PRINT_PEAK = 'process.on("exit",()=>console.log("peak",process.resourceUsage().maxRSS))';

/** Runs a command of bootlens, and gives the peak memory of its Node in bytes. */
export async function peakMemoryOf(program: string, args: string[]): Promise<number> {
  const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(PRINT_PEAK)}`;
  const output = await mustRun(program, args, { env: { ...process.env, NODE_OPTIONS } });
  return 1024 * Math.max(...[...output.matchAll(/^peak (\d+)/gm)].map(([, kibibytes]) => Number(kibibytes)));
}

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** The median time to ready of some first visits under a profile. */
export async function throttledBootMs(url: string, profile: string, runs: number): Promise<number> {
  const { deployments } = await measure(url, { profiles: [profile], runs, visits: ['cold'], work: false });
  return deployments[0]?.timings[0]?.readyMs?.median ?? NaN;
}
