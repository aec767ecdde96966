// Builds the NuGet packages: the tool, one package with the code and Node for each system, and Bootlens.Testing.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { z } from 'zod';
import { root } from '../setup.mjs';
import { writeAppFolder } from './app-folder.js';

const SYSTEMS = ['win-x64', 'win-arm64', 'osx-arm64', 'osx-x64', 'linux-x64', 'linux-arm64'];

const program = new Command('npm run pack:dotnet --')
  .option('--out <folder>', 'where the packages go', 'packages')
  .addOption(new Option('--only <system...>', 'pack for these alone').choices(SYSTEMS).default(SYSTEMS, 'all'));
const { out, only } = program.parse().opts<{ out: string; only: string[] }>();
const feed = resolve(process.env.INIT_CWD ?? '.', out);
const { version } = z
  .object({ version: z.string() })
  .parse(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')));

// The projects are built from a copy, so that no bin or obj is left in the clone.
const work = mkdtempSync(join(tmpdir(), 'bootlens-pack-'));
process.on('exit', () => rmSync(work, { recursive: true, force: true }));

function pack(project: string, properties: Record<string, string> = {}): void {
  const args = ['pack', project, '--output', feed, '-nodeReuse:false', '-p:UseSharedCompilation=false'];
  // MSBuild takes variables for properties, and so no list or path needs quoting.
  const env = { ...process.env, DOTNET_NOLOGO: '1', Version: version, ...properties };
  const { status, error } = spawnSync('dotnet', args, { cwd: work, env, stdio: 'inherit' });
  if (error) program.error(`Packing needs the .NET 10 SDK on PATH (${error.message}).`);
  if (status !== 0) process.exit(1);
}

cpSync(join(root, 'nuget'), work, { recursive: true, filter: (path) => !/[\\/](bin|obj)$/.test(path) });
writeAppFolder(join(work, 'app'));
pack('Launcher', { AppFolder: join(work, 'app'), RuntimeIdentifiers: only.join(';') });
pack('Testing');
console.log(`\nInstall the tool with:\n  dotnet tool install bootlens --global --source "${feed}"`);
