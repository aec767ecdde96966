// Builds dist/: the types from tsc, and the code as one bundle. "npm run lint" checks the types.
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { tsImport } from 'tsx/esm/api';
import { z } from 'zod';
import { noticesFor } from './notices.mjs';
import { node, root } from './setup.mjs';
import { UNBUNDLED } from './unbundled.mjs';

/**
 * zod offers its messages in every language through one object, so a bundler can't tell that they are unused.
 * @type {import('esbuild').Plugin}
 */
const leaveOutTranslations = {
  name: 'leave-out-translations',
  setup: (bundler) =>
    bundler.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: 'export {}',
      loader: 'js',
    })),
};

/** @type {import('esbuild').Plugin} */
const keepOnlyResult = {
  name: 'keep-only-result',
  setup: (bundler) =>
    bundler.onLoad({ filter: /explained-rules\.ts$/ }, async ({ path }) => {
      const module = z
        .object({ default: z.unknown() })
        .parse(await tsImport(pathToFileURL(path).href, import.meta.url));
      return {
        contents: `export default JSON.parse(${JSON.stringify(JSON.stringify(module.default))});`,
        loader: 'js',
      };
    }),
};

rmSync(join(root, 'dist'), { recursive: true, force: true });
node(['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json', '--noCheck', '--emitDeclarationOnly']);

// The command line and the library share their chunks, so a config that imports "bootlens" gets the same classes.
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    'src/index': 'src/index.ts',
    'src/playwright/index': 'src/playwright/index.ts',
    'src/playwright/reporter': 'src/playwright/reporter.ts',
    'src/cli/main': 'src/cli/main.ts',
    'src/cli/dotnet-tool': 'src/cli/dotnet-tool.ts',
    // "npm run test:experiments" changes the rules that the build applies.
    'src/judge/rules/index': 'src/judge/rules/index.ts',
    'chunks/supervisor': 'src/system/processes/supervisor.ts',
  },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  mainFields: ['module', 'main'],
  // Scripts for the page are sent as the text of their functions, so the bundler must add no helpers to them.
  target: 'esnext',
  external: UNBUNDLED,
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  plugins: [leaveOutTranslations, keepOnlyResult],
  legalComments: 'none',
  metafile: true,
});

// In a bundle, import() of a CommonJS module gives none of its named exports, and tsc can't know that.
for (const [file, { imports }] of Object.entries(metafile.inputs))
  for (const { kind, path } of imports)
    if (kind === 'dynamic-import' && metafile.inputs[path]?.format === 'cjs')
      throw new Error(`${file} loads ${path} with import(). Load a module of ours that imports it at its top.`);

writeFileSync(join(root, 'dist/THIRD-PARTY-NOTICES.txt'), noticesFor(Object.keys(metafile.inputs)));
chmodSync(join(root, 'dist/src/cli/main.js'), 0o755);
