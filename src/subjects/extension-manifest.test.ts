import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readExtensionManifest } from './extension-manifest.js';

const manifest = `{ // Chrome allows comments.\r\n "manifest_version": 3, "action": { "default_popup": "/app/index.html" },\r\n "options_page": "app/index.html", "side_panel": { "default_path": "panel.html" } }`;

test.each([
  ['UTF-8', Buffer.from(manifest)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${manifest}`)],
  ['UTF-16', Buffer.from(`\ufeff${manifest}`, 'utf16le')],
])('a manifest in %s gives each page once', (_, bytes) =>
  expect(readExtensionManifest(bytes).pages).toEqual([
    { role: 'popup', path: 'app/index.html' },
    { role: 'side panel', path: 'panel.html' },
  ]),
);

test("a PWA's manifest is none", () =>
  expect(readExtensionManifest(Buffer.from('{ "name": "Shop" }'))).toBeUndefined());

test('any text after manifest_version gives an extension, for the browser to judge', () => {
  const keys = fc.constantFrom('action', 'options_ui', 'options_page', 'chrome_url_overrides', 'background');
  const rest = fc.oneof(
    fc.string(),
    fc.dictionary(keys, fc.jsonValue()).map((value) => JSON.stringify(value).slice(1)),
    fc.constant(`"a":${'['.repeat(200_000)}`),
  );
  fc.assert(
    fc.property(rest, (text) => {
      const { pages } = readExtensionManifest(Buffer.from(`{"manifest_version":3,${text}`));
      for (const { path } of pages) expect(path).toBeTypeOf('string');
    }),
    { seed: 18 },
  );
});
