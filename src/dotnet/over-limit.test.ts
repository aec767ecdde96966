import { expect, test } from 'vitest';
import { urlOf } from '../model/evidence/evidence.samples.js';
import { judged } from '../judge/rules/cases.samples.js';
import { readAssetList } from './asset-list.js';
import { findManifest } from './find-manifest.js';

const names = Array.from({ length: 21_000 }, (_, index) => `Lib${index}.dll`);

test('a manifest with too many files is told the limit, and not to update', () => {
  const assembly = Object.fromEntries(names.map((name) => [name, 'sha256-AAAA']));
  const body = Buffer.from(JSON.stringify({ entryAssembly: 'App', resources: { assembly } }));
  const { manifest } = findManifest([{ url: urlOf('_framework/blazor.boot.json'), type: 'fetch', body }], urlOf(''));
  const [finding] = judged(({ site }) => (site.manifest = manifest)).findings;
  expect(finding.message).toContain("more than 20000 files, which is bootlens's limit");
  expect(finding.fix).toMatch(/^The limit is fixed/);
});

test('a service worker’s list with too many files is read, so that they count as declared', () => {
  const list = { version: 'a', assets: names.map((url) => ({ url, hash: 'sha256-AAAA' })) };
  const body = Buffer.from(`self.assetsManifest = ${JSON.stringify(list)};`);
  expect(readAssetList(urlOf('service-worker-assets.js'), body, () => true).assets).toHaveLength(21_000);
});
