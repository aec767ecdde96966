import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { isPage, lifetimeOf } from './answers.js';
import { MISSING, siteOn, WASM } from './sites.samples.js';

const AZURE = 'staticwebapp.config.json';
const azure = (config) => ({ [AZURE]: JSON.stringify(config, null, 2) });
const iis = (inside) => ({
  'web.config': `<configuration>\n  <system.webServer>\n    ${inside}\n  </system.webServer>\n</configuration>\n`,
});
const IIS_FALLBACK = `<rewrite><rules><rule name="SPA" stopProcessing="true"><match url=".*" />
  <conditions><add input="{REQUEST_FILENAME}" matchType="IsFile" negate="true" /></conditions>
  <action type="Rewrite" url="index.html" /></rule></rules></rewrite>`;
const TOML_FALLBACK = '# The app\n[[redirects]]\n  from = "/*"\n  to = "/index.html"\n  status = 200\n';

test.each([
  ['azure-swa', azure({ navigationFallback: { rewrite: '/index.html', exclude: ['/img/*'] } })],
  ['azure-swa', azure({ navigationFallback: { rewrite: '/index.html' } })],
  ['azure-swa', {}],
  ['cloudflare-pages', {}],
  ['netlify', { _redirects: '# The app\n/* /index.html 200\n' }],
  ['netlify', { 'netlify.toml': TOML_FALLBACK }],
  ['netlify', { 'netlify.toml': '[build]\n', _redirects: '/* /index.html 200\n' }],
  ['netlify', {}],
  ['iis', iis(IIS_FALLBACK)],
  ['iis', {}],
])(
  'on %s, a missing file gets a 404 that is not kept, and one that is there is kept for good: %j',
  async (host, texts) => {
    const site = siteOn(host);
    const answerTo = await site.under((await site.fix(texts)).texts);
    const missing = await answerTo(MISSING);
    expect([missing.status, lifetimeOf(missing)]).toEqual([404, 0]);
    expect((await answerTo('/_content/Kit/gone.js')).status).toBe(404);
    expect(lifetimeOf(await answerTo(`/${WASM}`))).toBe(31_536_000);
    expect(isPage(await answerTo('/orders/7', { isNavigation: true }))).toBe(true);
  },
);

test('where a missing file would still get the page, nothing is cached for good, and fix says so', async () => {
  const site = siteOn('azure-swa');
  const { texts, remarks } = await site.fix(
    azure({ responseOverrides: { 404: { rewrite: '/index.html', statusCode: 200 } } }),
  );
  expect(texts[AZURE]).not.toContain('immutable');
  expect(remarks.join()).toContain('/_framework/*.wasm');
});

test.each([
  [
    'iis',
    iis('<rewrite>\n<rules configSource="rewrite.config" /></rewrite>'),
    /web\.config, line 4, .*rewrite\.config[^]*<rule name="App routes"/,
  ],
  ['iis', iis('<staticContent configSource="static.config" />'), /web\.config, line 3, .*static\.config[^]*<mimeMap/],
  [
    'iis',
    iis('<httpErrors><error statusCode="404" path="/" responseMode="ExecuteURL" /></httpErrors>'),
    /line 3, .*httpErrors/,
  ],
  [
    'netlify',
    { 'netlify.toml': '\nredirects = [{ from = "/a", to = "/b" }]\n' },
    /netlify\.toml, line 2, .*inline array[^]*\/index\.html/,
  ],
  ['netlify', { _redirects: '/* /de/index.html 200 Language=de\n' }, /_redirects, line 1, .*condition/],
  ['netlify', { _redirects: '/* https://render.example/:splat 200\n' }, /_redirects, line 1, .*proxy/],
  [
    'cloudflare-pages',
    { _headers: 'https://a.example/*\n  Cache-Control: no-store\n' },
    /_headers, line 1, .*one host name/,
  ],
  ['cloudflare-pages', { _headers: '/*\r  X-Frame-Options: DENY\r' }, /_headers, line 1, .*carriage return/],
  ['azure-swa', azure({ routes: [{ route: '/*', future: true }] }), /line 5, .*"future"/],
  ['azure-swa', azure({ routes: [{ route: '/credits' }, { route: '/credits/' }] }), /host refuses .*line 7/],
])('on %s, what bootlens does not understand is refused by its line: %j', async (host, texts, refusal) => {
  await expect(siteOn(host).fix(texts)).rejects.toThrow(refusal);
});

test('on IIS, the new rules come after a <clear />, and a <clientCache> keeps its comment', async () => {
  const own =
    '<clientCache cacheControlMode="UseMaxAge" cacheControlMaxAge="30.00:00:00"><!-- A month --></clientCache>';
  const site = siteOn('iis');
  const { texts } = await site.fix(
    iis(`<staticContent>${own}</staticContent><rewrite><outboundRules><clear /></outboundRules></rewrite>`),
  );
  expect(texts['web.config']).toContain(own);
  expect(texts['web.config']).toMatch(/<clear \/>\s+<rule name="Fingerprinted files"/);
  const answerTo = await site.under(texts);
  const lifetimes = await Promise.all(
    ['/', `/${WASM}`, '/img/logo.png'].map(async (path) => lifetimeOf(await answerTo(path))),
  );
  expect(lifetimes).toEqual([0, 31_536_000, 2_592_000]);
});

test("on Static Web Apps, the user's fallback stays, and a lifetime gives way in words and stays private", async () => {
  const own = { route: '/index.html', headers: { 'Cache-Control': 'private, max-age=600' } };
  const { texts, remarks } = await siteOn('azure-swa').fix(
    azure({ navigationFallback: { rewrite: '/api/prerender' }, routes: [own] }),
  );
  const { navigationFallback, routes } = parse(texts[AZURE]);
  expect(navigationFallback.rewrite).toBe('/api/prerender');
  expect(routes[0].headers).toEqual({ 'Cache-Control': 'private, no-cache' });
  expect(remarks).toEqual([
    expect.stringMatching(
      /^Your cache-control "private, max-age=600" \(.*line 9\) becomes "private, no-cache", for \/index\.html/,
    ),
  ]);
});

test('on Netlify, a fallback for one role gets none for everybody after it', async () => {
  const own = '/* /index.html 200 Role=admin\n';
  expect((await siteOn('netlify').fix({ _redirects: own })).texts._redirects).toBe(own);
});

test('a fallback that would open a file to everybody is refused, with the path and both answers', async () => {
  await expect(siteOn('netlify').fix({ _redirects: '/admin/*  200!  Role=admin\n' })).rejects.toThrow(
    /GET "\/admin\/secret\.html", for an anonymous visitor\n {2}now: {3}HTTP 404.*\n {2}after: HTTP 200 with secret\.html/,
  );
});

test('a file name with a space and a line break gives no broken line', async () => {
  const odd = process.platform === 'win32' ? 'notes.a b' : 'notes.a b\nc';
  const site = siteOn('cloudflare-pages', { '404.html': 'Lost', [odd]: 'notes' });
  const { texts } = await site.fix({});
  expect(
    texts._redirects
      .trim()
      .split('\n')
      .filter((line) => !/^\/\S* {2}\/\S* {2}200$/.test(line)),
  ).toEqual([]);
  expect((await (await site.under(texts))(`/${odd}`)).body).toContain(odd);
});

test.each(['netlify', 'cloudflare-pages'])(
  'on %s, a config file in the folder does not keep the fallback out',
  async (host) => {
    const site = siteOn(host, { _headers: '', '404.html': 'Not found' });
    const asking = await site.under((await site.fix({ _headers: '' })).texts);
    expect(isPage(await asking('/orders/7', { isNavigation: true }))).toBe(true);
  },
);

test.each(['azure-swa', 'cloudflare-pages', 'netlify', 'iis'])(
  'on %s, an app below a path is cached, and the rest of the site gets no fallback',
  async (host) => {
    const site = siteOn(host, {}, '/app/');
    const { texts, remarks } = await site.fix({});
    const asking = await site.under(texts);
    expect(lifetimeOf(await asking(`/app/${WASM}`))).toBe(31_536_000);
    expect(isPage(await asking('/other/7', { isNavigation: true }))).toBe(false);
    const hasFallback = isPage(await asking('/app/orders/7', { isNavigation: true }));
    expect([hasFallback, remarks.some((text) => text.startsWith('No fallback'))]).toEqual([
      host !== 'azure-swa',
      host === 'azure-swa',
    ]);
  },
);
