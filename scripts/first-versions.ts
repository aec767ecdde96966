// Takes from MDN's browser-compat-data (CC0) the few facts that bootlens ships.
import type { CompatData, Identifier } from '@mdn/browser-compat-data';
import { createRequire } from 'node:module';
import type { Feature } from '../src/model/browsers.js';
import { byVersion } from '../src/util/lists.js';

const data = createRequire(import.meta.url)('@mdn/browser-compat-data') as CompatData;

const PATHS: Record<Feature, string> = {
  webassembly: 'webassembly.api',
  'bulk-memory': 'webassembly.bulk-memory-operations',
  simd: 'webassembly.fixed-width-SIMD',
  exceptions: 'webassembly.exception-handling',
  exnref: 'webassembly.exceptionsFinal',
  threads: 'webassembly.threads-and-atomics',
  'import-map': 'html.elements.script.type.importmap',
  'dynamic-import': 'javascript.operators.import',
  'import-meta': 'javascript.operators.import_meta',
  'optional-chaining': 'javascript.operators.optional_chaining',
  'nullish-coalescing': 'javascript.operators.nullish_coalescing',
  'logical-assignment': 'javascript.operators.nullish_coalescing_assignment',
  bigint: 'javascript.builtins.BigInt',
  'class-fields': 'javascript.classes.public_class_fields',
  'static-fields': 'javascript.classes.static.class_fields',
  'private-fields': 'javascript.classes.private_class_fields',
  'private-methods': 'javascript.classes.private_class_methods',
  'static-blocks': 'javascript.classes.static.initialization_blocks',
  'top-level-await': 'javascript.operators.await.top_level',
  lookbehind: 'javascript.regular_expressions.lookbehind_assertion',
};

const BROWSERS = [
  'chrome',
  'chrome_android',
  'edge',
  'firefox',
  'firefox_android',
  'ie',
  'opera',
  'opera_android',
  'safari',
  'safari_ios',
  'samsunginternet_android',
  'webview_android',
] as const;

function versionsAt(path: string): Record<string, string | null> {
  const support = path.split('.').reduce<Identifier | undefined>((at, key) => at?.[key], data as unknown as Identifier)
    ?.__compat?.support;
  if (!support) throw new Error(`browser-compat-data has no ${path}.`);
  // A partial implementation counts, since the browser then accepts the syntax.
  const firstIn = (browser: (typeof BROWSERS)[number]) =>
    [support[browser] ?? []]
      .flat()
      .filter(({ flags, prefix, alternative_name }) => !(flags ?? prefix ?? alternative_name))
      .flatMap(({ version_added }) => /[\d.]+/.exec(String(version_added))?.[0] ?? [])
      .sort(byVersion)[0] ?? null;
  const versions = Object.fromEntries(BROWSERS.map((browser) => [browser, firstIn(browser)]));
  // From 79 on, Edge is Chromium. The data says that Edge 16 has exnref, which Chrome got with 137.
  return Number(versions.chrome) > 79 ? { ...versions, edge: firstIn('chrome') } : versions;
}

/** The text of src/dotnet/compat/first-versions.ts. */
export const firstVersionsModule = (): string =>
  [
    `// Written by "npm run docs" from @mdn/browser-compat-data ${data.__meta.version}.`,
    "import type { Feature } from '../../model/browsers.js';",
    '',
    '/** The first version of each browser that has a feature; null if none has. */',
    'export const firstVersions: Record<Feature, Record<string, string | null>> = {',
    ...Object.entries(PATHS).map(([feature, path]) => `  "${feature}": ${JSON.stringify(versionsAt(path))},`),
    '};',
    '',
  ].join('\n');
