// A tiny site on disk, for tests of what "fix" writes for it.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { layoutOf } from '../../hosts/config/layout.js';
import { folderHost } from '../../hosts/folder-host.js';
import { ask } from './answers.js';
import { draftOf, planFor } from './plan.js';

export const WASM = '_framework/App.abcdefghij.wasm';
export const MISSING = '/_framework/App.zzzzzzzzzz.wasm';

const FILES = {
  'index.html': '<base href="/"><title>App</title>',
  'css/app.css': 'body {}',
  'img/logo.png': 'png',
  'admin/secret.html': '<title>Secret</title>',
  'admin/secret.json': '{}',
  '_framework/blazor.webassembly.js': '// loader',
  '_framework/dotnet.native.0123456789.js': '// runtime',
  '_content/Kit/kit.js': '// kit',
  [WASM]: 'wasm',
};

/** Writes the site, with `more` files, into a folder that is removed when the test ends. */
export function siteOn(host, more = {}, base = '/') {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'fix-test-')));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  const root = resolve(scratch, `site${base}`);
  const files = { ...FILES, ...more };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const named = Object.keys(files).map((path) => ({ path, plain: path.replace(/\.\w{10}(?=\.\w+$)/, '') }));
  const app = { layout: layoutOf(base, named, true), paths: named.map(({ path }) => base + path), hasRoutes: true };
  const site = { host, root, app };
  const filesOf = (texts) =>
    Object.entries(texts).map(([name, text]) => ({ name, path: join(root, name), text, encoding: 'utf-8' }));
  return {
    ...site,
    scratch,
    /** The texts of the host's files, by name, before and after. */
    async fix(texts) {
      const { files: next, remarks } = await planFor(site, filesOf(texts), { scratch });
      return { texts: Object.fromEntries(next.map(({ name, text }) => [name, text])), remarks };
    },
    /** A function that asks the host, as it is under these files. */
    async under(texts) {
      const served = await folderHost(root, base, { host, draft: await draftOf(site, filesOf(texts), scratch) });
      return (path, more) => ask(served.host, { path, ...more });
    },
  };
}
