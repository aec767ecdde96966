import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readRecorded } from '../../../../fixtures/recorded-runs.js';
import { readMarkup } from '../../../dotnet/markup.js';
import { browsersSchema } from '../../../model/browsers.js';
import { runSchema } from '../../../model/run.js';
import { applyRule } from '../apply-rule.js';
import { compatBrowsers } from './browsers.js';

const [site] = runSchema.parse(readRecorded('team-slow')).deployments;

test.each([
  ['Chrome >= 95, Firefox >= 108, iOS >= 16.4', []],
  ['Chrome 94', ['exceptions']],
  ['chrome 94', ['exceptions']],
  ['Firefox 107', ['import-map']],
  ['IE 11', ['too-old']],
  ['op_mini all', ['no-data']],
])('.NET 10 for "%s"', (browsers, causes) =>
  expect([...new Set(applyRule(compatBrowsers, site, { browsers }).map(({ cause }) => cause))].slice(0, 1)).toEqual(
    causes,
  ),
);

test.each([
  ['Chrome/94.0.4606.0', 'failed', ['exceptions']],
  ['Firefox/99.0', 'failed', ['exceptions', 'import-map']],
  ['Chrome/95.0.4638.0', 'failed', []],
  ['Chrome/94.0.4606.0', 'ready', []],
])('the browser of the check, %s, is blamed for a boot that is %s: %j', (browser, outcome, causes) => {
  const boot = { outcome, readyMs: null, runtimeMs: null, failure: outcome === 'failed' ? 'error' : undefined };
  const hits = applyRule(compatBrowsers, { ...site, visits: [{ ...site.visits[0], browser, boot }] }, {});
  const blamed = Array.isArray(hits) ? hits.filter(({ stopsBoot }) => stopsBoot) : [];
  expect(blamed.map(({ cause }) => cause).sort()).toEqual(causes);
});

test('any query is refused with a reason, or can be judged', () => {
  const words = fc.constantFrom(
    'last',
    '2',
    'versions',
    'iOS',
    'Safari',
    'TP',
    '>=',
    '16',
    '0.5%',
    '>',
    ',',
    'not',
    'dead',
    'defaults',
    'node',
    'extends',
    'browserslist config',
  );
  fc.assert(
    fc.property(
      fc.oneof(
        fc.string(),
        fc.array(words, { maxLength: 5 }).map((all) => all.join(' ')),
      ),
      (browsers) => {
        const { error } = browsersSchema.safeParse(browsers);
        if (error) expect(error.issues[0].message).toMatch(/names no browser|is no browserslist query/);
        else expect(applyRule(compatBrowsers, site, { browsers })).toBeInstanceOf(Array);
      },
    ),
    { seed: 20, numRuns: 500 },
  );
});

const TAGS = {
  map: '<script type="importmap">{ "imports": { "a": "./a.js" } }</script>',
  module: '<script type="module" src="m.js"></script>',
  preload: '<link rel="modulepreload" href="m.js">',
  classic: '<script src="c.js"></script>',
  comment: '<!-- <script type="module" src="m.js"></script> -->',
};

test('an import map is ignored just when a module or another map comes before it', () =>
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...Object.keys(TAGS))), fc.boolean(), (names, inCapitals) => {
      const html = names.map((name) => TAGS[name]).join('\r\n');
      const written = inCapitals
        ? html.replace(/script|link|type|module|preload|importmap/g, (word) => word.toUpperCase())
        : html;
      const [first, ...later] = names.filter((name) => !['classic', 'comment'].includes(name));
      const cause = first === 'map' ? 'second-map' : 'module-first';
      expect(readMarkup(written, 'https://app.test/').ignoredImportMap?.cause).toBe(
        later.includes('map') ? cause : undefined,
      );
    }),
    { seed: 20 },
  ));
