import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { availableParallelism, cpus, hostname } from 'node:os';
import { z } from 'zod';
import type { Environment } from '../model/run.js';

const { version } = z.object({ version: z.string() }).parse(createRequire(import.meta.url)('bootlens/package.json'));

export const environmentHere = (browser: string | null): Environment => ({
  bootlens: version,
  node: process.versions.node,
  platform: `${process.platform}-${process.arch}`,
  machine: createHash('sha256').update(hostname()).digest('hex').slice(0, 12),
  cpu: cpus()[0]?.model.trim() ?? 'unknown',
  cores: availableParallelism(),
  browser,
});
