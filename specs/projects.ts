import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { projectRoot } from '../fixtures/cache.js';
import { npm } from '../fixtures/process.js';

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

/** Packs a copy: packing builds, which would pull dist/ from under the other specs. */
export async function pack(work) {
  const manifest = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
  for (const name of ['README.md', 'LICENSE', 'src', ...manifest.files.map((pattern) => pattern.split('/')[0])])
    cpSync(join(projectRoot, name), join(work, 'copy', name), { recursive: true });
  write(work, { 'copy/package.json': { ...manifest, scripts: {} } });
  return join(
    work,
    JSON.parse(await npm(['pack', '--json', '--pack-destination', work], join(work, 'copy')))[0].filename,
  );
}
