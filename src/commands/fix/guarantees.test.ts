// The guarantees of "fix" on generated configs. The requests and the comparison here share no code with those that "fix" makes.
import { diffChars } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isPage, lifetimeOf } from './answers.js';
import { MISSING, siteOn } from './sites.samples.js';

const PATTERNS = [
  '/admin/*',
  '/css/*',
  '/img/*',
  '/_framework/*',
  '/_content/*',
  '/api/*',
  '/old',
  '/index.html',
  '/*',
];
const pattern = fc.constantFrom(...PATTERNS);
const role = fc.constantFrom('admin', 'staff');
const header = fc.constantFrom(
  ['Cache-Control', 'max-age=86400'],
  ['Cache-Control', 'private, max-age=600'],
  ['Cache-Control', 'no-store'],
  ['X-Frame-Options', 'DENY'],
);
const few = (item) => fc.array(item, { maxLength: 4 });
const commented = (entries, comment) =>
  entries.map((entry, index) => `${comment(`Note ${index}`)}\n${entry}\n`).join('');
const hashed = (entries) => commented(entries, (words) => `# ${words}`);

const headersFile = fc
  .uniqueArray(fc.tuple(pattern, header), { maxLength: 3, selector: ([path]) => path })
  .map((rules) => hashed(rules.map(([path, [name, value]]) => `${path}\n  ${name}: ${value}`)));

const netlifyRule = fc.oneof(
  fc.record({ from: pattern, to: fc.constant('/index.html'), status: fc.constant(200) }),
  fc.record({ from: fc.constantFrom('/old', '/api/*'), to: fc.constant('/new'), status: fc.constantFrom(301, 302) }),
  fc.record({ from: fc.constant('/api/*'), to: fc.constant('https://api.example/:splat'), status: fc.constant(200) }),
  fc.record({ from: pattern, to: fc.constant('/index.html'), status: fc.constant(200), force: fc.boolean(), role }),
  fc.record({
    from: fc.constant('/admin/*'),
    to: fc.constant('/login'),
    status: fc.constant(302),
    force: fc.constant(true),
  }),
);
const asLine = ({ from, to, status, force, role }) =>
  `${from} ${to} ${status}${force ? '!' : ''}${role ? ` Role=${role}` : ''}`;
const asTable = ({ from, to, status, force = false, role }) =>
  `[[redirects]]\nfrom = "${from}"\nto = "${to}"\nstatus = ${status}\nforce = ${force}${role ? `\nconditions = { Role = ["${role}"] }` : ''}`;

const azureRoute = fc.record(
  {
    route: pattern,
    allowedRoles: role.map((each) => [each]),
    methods: fc.constantFrom(['GET'], ['POST']),
    headers: header.map(([name, value]) => ({ [name]: value })),
  },
  { requiredKeys: ['route'] },
);
const azureConfig = fc
  .tuple(
    fc.uniqueArray(azureRoute, { maxLength: 3, selector: ({ route }) => route }),
    fc.constantFrom(
      {},
      { rewrite: '/index.html' },
      { rewrite: '/index.html', exclude: ['/img/*'] },
      { rewrite: '/api/render' },
    ),
  )
  .map(([routes, fallback]) => {
    const all = [
      { route: '/moved', redirect: '/new' },
      ...routes.toSorted((a, b) => Number(a.route === '/*') - Number(b.route === '/*')),
    ];
    const text = JSON.stringify({ routes: all, navigationFallback: fallback.rewrite && fallback }, null, 2);
    return text.replace('{\n', '{\n  // Note 0\n');
  });

const iisRule = fc.constantFrom(
  '<match url="^old$" /><action type="Redirect" url="/new" />',
  '<match url="^admin/" /><action type="CustomResponse" statusCode="403" />',
  '<match url="^api/(.*)" /><action type="Rewrite" url="https://api.example/{R:1}" />',
  '<match url=".*" /><conditions><add input="{REQUEST_FILENAME}" matchType="IsFile" negate="true" /></conditions><action type="Rewrite" url="index.html" />',
);
const webConfig = fc
  .tuple(
    few(iisRule),
    fc.constantFrom('', '<clientCache cacheControlMode="UseMaxAge" />', '<clientCache cacheControlCustom="private" />'),
  )
  .map(([bodies, cache]) => {
    const rules = commented(
      bodies.map((body, index) => `<rule name="r${index}" stopProcessing="true">${body}</rule>`),
      (words) => `<!-- ${words} -->`,
    );
    return `<configuration>\n<system.webServer>\n<staticContent>${cache}</staticContent>\n<rewrite><rules>\n${rules}</rules></rewrite>\n</system.webServer>\n</configuration>\n`;
  });

const configs = [
  ['azure-swa', fc.record({ 'staticwebapp.config.json': azureConfig })],
  [
    'netlify',
    fc.record({ _headers: headersFile, _redirects: few(netlifyRule).map((rules) => hashed(rules.map(asLine))) }),
  ],
  ['netlify', fc.record({ 'netlify.toml': few(netlifyRule).map((rules) => `[build]\n${hashed(rules.map(asTable))}`) })],
  [
    'cloudflare-pages',
    fc.record({
      _headers: headersFile,
      _redirects: fc
        .subarray(['/old /new 301', '/admin/* /login 302', '/api/* https://api.example/:splat 307'])
        .map(hashed),
    }),
  ],
  ['iis', fc.record({ 'web.config': webConfig })],
];

const ROUTES = ['/', '/old', '/moved', '/admin/users', '/api/orders', '/orders/7'];
const VISITORS = [[], ['admin'], ['staff']];

async function expectSameSite(site, old, next) {
  const [before, after] = [await site.under(old), await site.under(next)];
  for (const roles of VISITORS) {
    const getsThePage = isPage(await before('/index.html', { roles })) || isPage(await before('/', { roles }));
    for (const path of [...site.app.paths, ...ROUTES]) {
      const [was, is] = [await before(path, { roles }), await after(path, { roles })];
      const isFile = site.app.paths.includes(path);
      const isNewRoute = was.status === 404 && !isFile && isPage(is) && getsThePage;
      const isNewType = was.status === 404 && path.endsWith('.wasm') && site.host === 'iis';
      if (isNewRoute || isNewType) continue;
      const outline = ({ status, body, headers }) => [
        path,
        roles,
        status,
        body,
        headers.location,
        headers['x-frame-options'],
        /private/.test(headers['cache-control']),
      ];
      expect(outline(is)).toEqual(outline(was));
      if (!/\.\w{10}\.\w+$/.test(path)) expect(lifetimeOf(is)).toBeLessThanOrEqual(lifetimeOf(was));
    }
    const [was, is] = [await before(MISSING, { roles }), await after(MISSING, { roles })];
    expect(lifetimeOf(is)).toBeLessThanOrEqual(lifetimeOf(was));
    expect(isPage(is) && !isPage(was)).toBe(false);
  }
}

/** The user's characters that the new text no longer has, in order. */
const lostFrom = (old, next) =>
  diffChars(old.replace(/\s/g, ''), next.replace(/\s/g, ''))
    .filter(({ removed }) => removed)
    .map(({ value }) => value)
    .join('');

test.each(configs)(
  'on %s, the rest of the site answers as before, the text stays, and a second run changes nothing',
  async (host, generated) => {
    const site = siteOn(host);
    let [changed, refused] = [0, 0];
    await fc.assert(
      fc.asyncProperty(generated, fc.boolean(), async (unix, isWindows) => {
        const old = Object.fromEntries(
          Object.entries(unix).map(([name, text]) => [name, isWindows ? text.replaceAll('\n', '\r\n') : text]),
        );
        const fixed = await site.fix(old).catch((error) => {
          expect(error.message).toMatch(/^Nothing was written/);
          refused++;
        });
        if (!fixed) return;
        changed++;
        await expectSameSite(site, old, fixed.texts);
        for (const [name, text] of Object.entries(old)) {
          expect(fixed.texts[name].match(/Note \d/g)).toEqual(text.match(/Note \d/g));
          if (isWindows && text) expect(fixed.texts[name]).not.toMatch(/[^\r]\n/);
          if (lostFrom(text, fixed.texts[name])) expect(fixed.remarks.join()).toMatch(/Your cache-control/);
        }
        expect((await site.fix(fixed.texts)).texts).toEqual(fixed.texts);
      }),
      { numRuns: process.env.TEST_TIER === 'all' ? 40 : 8 },
    );
    expect(changed).toBeGreaterThan(refused);
  },
  300_000,
);
