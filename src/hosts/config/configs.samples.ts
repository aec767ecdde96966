// Generated config files, sound and faulty, for holding the readers against the vendors' parsers.
import fc from 'fast-check';

const one = fc.constantFrom;
const mostly = <T>(usual: fc.Arbitrary<T>, odd: fc.Arbitrary<T>) => fc.oneof({ arbitrary: usual, weight: 4 }, odd);
const some = <T>(item: fc.Arbitrary<T>, maxLength = 4) => fc.array(item, { maxLength });
const optional = { requiredKeys: [] };

const path = mostly(
  one('/', '/*', '/a', '/a/', '/admin/*', '/news/:year/:slug', '/*.js', '/b', '/c/*'),
  one(
    'a',
    '*',
    '/é',
    '/a?b=c',
    '/a#b',
    '/a/../b',
    '//a',
    '/a%20b',
    '/a\\b',
    '/.netlify/a',
    'https://a.example/*',
    'http://a.example/b',
    'https://a.example:8080/*',
    'https://a.example',
    'https://',
  ),
);
const target = mostly(
  one('/', '/index.html', '/b', '/c/:splat', '/b?c=d#e', 'https://api.example/:splat'),
  one(
    '',
    'b',
    '/é',
    '/a/index',
    '/index.html?a',
    'http://b.example',
    'https://b.example/index.html',
    'https:b',
    '//b.example',
  ),
);
const status = mostly(
  one('', '200', '200!', '301', '302!', '404'),
  one('307', '401!', '99', '600', '301x', '!', 'x', '2e2'),
);
const condition = one(
  'Role=admin',
  'Role=a,b',
  'role=a',
  'Role',
  'Country=de',
  'Language=en',
  'Cookie=a',
  'Sign=KEY',
  'x',
);
const gap = mostly(one(' '), one('\t', '   ', '\u00a0'));
const comment = one('', '# A comment', '  #/a /b', ' ');

const redirectLine = fc
  .tuple(
    path,
    mostly(one(''), one('id=:id', 'a=1 b=2')),
    mostly(target, one('')),
    status,
    mostly(one<string[][]>([]), some(condition, 2)),
    mostly(one(''), one('# why', '#')),
    gap,
  )
  .map(([from, query, to, code, conditions, note, space]) =>
    [from, query, to, code, ...conditions, note].filter(Boolean).join(space),
  );

const headerName = mostly(one('Cache-Control', 'X-A', 'Link', 'x-b'), one('', 'A b', 'Ü', '! X-A', 'X_(c)'));
const headerValue = mostly(
  one('no-cache', 'public,max-age=1', 'a , b', "default-src 'self' https://a.example"),
  one('', 'a: b', 'a # b', 'é', '✓', 'https://a.example', 'a\tb'),
);
const headerLine = fc
  .tuple(one('', '  ', '\t'), headerName, mostly(one(': '), one(':', ' : ', ' ')), headerValue)
  .map((parts) => parts.join(''));

const fileOf = (lines: fc.Arbitrary<string[]>) =>
  fc
    .tuple(mostly(one(''), one('\ufeff')), lines, mostly(one('\n', '\r\n'), one('\r', '\n\r', ' \n')), fc.boolean())
    .map(([mark, all, end, isEnded]) => mark + all.join(end) + (isEnded ? end : ''));

export const redirectsFiles = fileOf(some(mostly(redirectLine, comment)));
export const headersFiles = fileOf(
  some(fc.tuple(mostly(path, comment), some(mostly(headerLine, one('  ! X-A', '# A: b', '')))), 3).map((rules) =>
    rules.flat(2),
  ),
);

function toml(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(toml).join(', ')}]`;
  return typeof value === 'object' && value ? `{ ${pairsOf(value).join(', ')} }` : JSON.stringify(value);
}
const pairsOf = (table: object): string[] =>
  Object.entries(table).map(([key, value]) => `${JSON.stringify(key)} = ${toml(value)}`);

const tomlRedirect = fc
  .tuple(
    mostly<object>(
      fc.record({ from: path, to: target }),
      fc.record({ from: path, origin: path, destination: target }, optional),
    ),
    fc.record(
      { status: one<unknown[]>(200, 200, 301, 404, '302', 99, 'x'), force: mostly<unknown>(fc.boolean(), one('true')) },
      optional,
    ),
    mostly<object>(
      one({}),
      one(
        { conditions: { Role: ['a', 'b'] } },
        { conditions: { role: 'a, b' } },
        { conditions: { Country: ['de'] } },
        { conditions: {} },
        { query: { id: ':id' } },
        { params: { a: 'b' } },
        { query: {} },
        { headers: { A: 'b' } },
        { headers: 'a' },
        { signed: 'KEY' },
      ),
    ),
  )
  .map(([ends, outcome, more]) => ({ ...ends, ...outcome, ...more }));
const tomlHeader = mostly<object>(
  fc.record({
    for: path,
    values: fc.dictionary(headerName, mostly<unknown>(headerValue, one<unknown[]>(['a,b', ' c'], 'a,\n  b', 1)), {
      maxKeys: 3,
    }),
  }),
  one({ for: ' /a ', values: { ' A ': 'b' } }, { for: '/a' }, { values: { A: 'b' } }),
);
export const tomlFiles = fc
  .tuple(some(tomlRedirect, 3), some(tomlHeader, 2), fc.boolean(), one('\n', '\r\n'))
  .map(([redirects, headers, isInline, end]) =>
    Object.entries({ redirects, headers })
      .flatMap(([key, entries]: [string, object[]]) =>
        isInline
          ? [`${key} = [ # { [`, ...entries.map((entry) => `  ${toml(entry)},`), ']']
          : entries.flatMap((entry) => [`[[${key}]]`, ...pairsOf(entry)]),
      )
      .join(end),
  );

const azureHeaders = fc.dictionary(headerName, mostly<unknown>(headerValue, one<unknown[]>(1, true, null, ['a'], {})), {
  maxKeys: 2,
});
const statusCode = one(200, 301, 404, 0, 999);
const azureOutcome = fc.oneof(
  fc.record({ rewrite: target, statusCode }, optional),
  fc.record({ redirect: target, statusCode }, optional),
);
/** The routes do not overlap, since the service refuses more than its schema does. */
const azureRoutes = fc
  .uniqueArray(one('', '/a', 'b', '/c/*', '/d/*.{js,css}', '/é'), { maxLength: 3 })
  .chain((routes) =>
    fc.tuple(
      ...routes.map((route) =>
        fc
          .tuple(
            azureOutcome,
            fc.record(
              { methods: some(one('GET', 'PUT')), allowedRoles: some(one('a', 'anonymous')), headers: azureHeaders },
              optional,
            ),
          )
          .map(([outcome, more]) => ({ route, ...outcome, ...more })),
      ),
    ),
  );
export const azureConfigs = fc.record(
  {
    routes: azureRoutes,
    navigationFallback: fc.record(
      { rewrite: target, exclude: some(mostly<unknown>(path, one(1, null))) },
      { requiredKeys: ['rewrite'] },
    ),
    responseOverrides: fc.dictionary(one('401', '404'), azureOutcome),
    globalHeaders: azureHeaders,
    mimeTypes: fc.dictionary(one('.dat', '.wasm'), headerValue),
    trailingSlash: one('auto', 'never'),
    platform: one({ apiRuntime: 'node:20' }),
  },
  optional,
);
