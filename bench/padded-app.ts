import { createHash, randomBytes } from 'node:crypto';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hostPage, LOADER_TAG, realApp } from '../fixtures/real-apps.js';

type Group = Record<string, string>;

/** The .NET 9 sample, with further files that every boot loads, up to so many in all or so many more bytes. */
export async function paddedApp(
  work: string,
  { files = 300, bytes = 0 }: { files?: number; bytes?: number },
): Promise<string> {
  const folder = mkdtempSync(join(work, 'app-'));
  cpSync(await realApp('9'), folder, { recursive: true });
  const framework = join(folder, 'wwwroot/_framework');
  const manifest = JSON.parse(readFileSync(join(framework, 'blazor.boot.json'), 'utf8')) as {
    resources: { vfs?: Record<string, Group> };
  };
  const added = files - 207;
  manifest.resources.vfs = {};
  for (let index = 0; index < added; index++) {
    const body = randomBytes(Math.max(10_000, Math.round(bytes / added)));
    writeFileSync(join(framework, `padding${index}.dat`), body);
    manifest.resources.vfs[`/padding${index}.dat`] = {
      [`padding${index}.dat`]: `sha256-${createHash('sha256').update(body).digest('base64')}`,
    };
  }
  writeFileSync(join(framework, 'blazor.boot.json'), JSON.stringify(manifest));
  // Chromium fails requests beyond about 1,300 at once, and Blazor sets no limit of its own.
  const start =
    '<script>Blazor.start({ configureRuntime: (dotnet) => dotnet.withConfig({ maxParallelDownloads: 100 }) })</script>';
  writeFileSync(
    join(folder, 'wwwroot/index.html'),
    hostPage({ scripts: LOADER_TAG.replace('>', ' autostart="false">') + start }),
  );
  return folder;
}
