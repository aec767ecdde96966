// What an install takes on disk, with npm and as a .NET tool, and the tool's start and memory.
import { lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { projectRoot } from '../fixtures/cache.js';
import { dotnetOnly, nugetFeed, OWN_SYSTEM } from '../fixtures/nuget-feed.js';
import { mustRun, npm } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { formatBytes } from '../src/util/format.js';
import { median, peakMemoryOf, row, scratch, timed } from './support.js';

function sizeOf(folder: string, wanted = /./): string {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => wanted.test(path));
  return formatBytes(files.reduce((sum, path) => sum + lstatSync(path).size, 0));
}

const [work, feed] = [scratch(), await nugetFeed()];

writeFileSync(join(work, 'package.json'), '{}');
const tarball = (await npm(['pack', '--silent', '--pack-destination', work], projectRoot)).trim();
await npm(['install', '--no-audit', `./${tarball}`], work);
const { packages } = z
  .object({ packages: z.record(z.string(), z.unknown()) })
  .parse(JSON.parse(readFileSync(join(work, 'node_modules/.package-lock.json'), 'utf8')));
row('The tarball', formatBytes(lstatSync(join(work, tarball)).size));
row('Installed with npm', sizeOf(join(work, 'node_modules')), `${Object.keys(packages).length} packages`);
row('Of that, bootlens itself', sizeOf(join(work, 'node_modules/bootlens')));

const env = { ...process.env, ...dotnetOnly(join(work, 'home')) };
await mustRun('dotnet', ['tool', 'install', 'bootlens', '--source', feed, '--tool-path', 'tool'], { cwd: work, env });
const tool = join(work, 'tool');
row(`The package for ${OWN_SYSTEM}`, sizeOf(feed, new RegExp(`bootlens\\.${OWN_SYSTEM}\\.[^/\\\\]*$`)));
row('Installed as a .NET tool', sizeOf(tool));
row('Of that, Node', sizeOf(tool, /node[/\\]node(\.exe)?$/));
row("Of that, the SDK's copies of the package", sizeOf(tool, /\.nupkg$/));
row('Bootlens.Testing', sizeOf(feed, /Bootlens\.Testing[^/\\]*$/));

for (const args of [['--help'], ['explain', 'integrity/mismatch']]) {
  const times = [];
  for (let round = 0; round < 15; round++) times.push(await timed(() => mustRun(join(tool, 'bootlens'), args)));
  row(`The tool's ${args[0]}`, `${Math.round(median(times))} ms`);
}

const check = ['check', await realApp('9'), '--out', join(work, 'out')];
const peaks: number[] = [];
for (let round = 0; round < 3; round++) peaks.push(await peakMemoryOf(join(tool, 'bootlens'), check));
row("The tool's peak memory in a check", formatBytes(median(peaks)));
