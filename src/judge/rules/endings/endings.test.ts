import { expect, test } from 'vitest';
import { failedBoot, request, urlOf, visit } from '../../../model/evidence/evidence.samples.js';
import { cases, judged } from '../cases.samples.js';

const PLAIN = failedBoot({ failure: 'no-app', reason: 'the page loads no .NET runtime' });
const STATIC = failedBoot({ failure: 'static-page' });
const READY = { outcome: 'ready', readyMs: 1, runtimeMs: 1 };
const SCREEN = { errorBar: false, errorBoundary: false };
const PROVIDER = 'https://id.test/u/identifier';
const AUTHORIZE = 'https://id.test/start?redirect_uri=x';
const UNRESOLVED = { source: 'failed', status: null, wireStatus: null, error: 'net::ERR_NAME_NOT_RESOLVED' };

const pageAt = (url, more) => request('', { url, ...more });

/** The app boots, and sends the visitor through `way` to `url`. */
const sentTo =
  (url, { way = [], answer = {}, ...landing } = {}, more = () => {}) =>
  (parts) => {
    const { cold } = parts;
    cold.requests[0].textHash = 'sha256-page';
    cold.requests.push(...way.map((hop) => pageAt(hop, { status: 302, redirectedTo: url })), pageAt(url, answer));
    cold.screen = undefined;
    cold.landing = { url, title: '', status: cold.requests.at(-1).status, boot: PLAIN, screen: SCREEN, ...landing };
    more(parts);
  };

/** A route whose visit ends at `url`. */
const route =
  (path, url, { answer, ...fields } = {}) =>
  ({ site }) => {
    const hops = url === urlOf(path) ? [] : [pageAt(urlOf(path), { status: 302, redirectedTo: url })];
    site.visits.push(visit('route', [...hops, pageAt(url, answer)], { url: urlOf(path), finalUrl: url, ...fields }));
  };

const belowApp =
  (status) =>
  ({ site, cold }) => {
    cold.document.baseUri = urlOf('app/');
    site.probes.push({ url: urlOf('app/start'), status });
  };
const served = (change) => (parts) => Object.assign(parts.site, change);
const LOGIN = urlOf('Account/Login?ReturnUrl=%2Finvoices');

cases([
  ['an entry page that leads to a sign-in', sentTo(urlOf('Account/Login'))],
  ["an entry page that leads to a provider's first step", sentTo(PROVIDER, { way: [AUTHORIZE] })],
  [
    'an entry page that leads to a password field',
    sentTo(urlOf('anmelden'), { screen: { ...SCREEN, hasPasswordField: true } }),
  ],
  ['an entry page that leads to another page of the app', sentTo(urlOf('start'), { boot: READY })],
  ['an entry page that leads to a static page of the app', sentTo(urlOf('start'), { boot: STATIC })],
  [
    'an entry page that leads to a 404',
    sentTo(urlOf('start'), { answer: { status: 404 } }),
    'error boot/ending error-page',
  ],
  [
    'a leading slash below a base',
    sentTo(urlOf('start'), { answer: { status: 404 } }, belowApp(200)),
    'error boot/ending leaves-base',
  ],
  [
    'an address outside the base that is not inside it either',
    sentTo(urlOf('start'), { answer: { status: 404 } }, belowApp(404)),
    'error boot/ending error-page',
  ],
  ['an entry page that leads to another site', sentTo('https://other.test/'), 'error boot/ending outside'],
  [
    'an entry page that leads to a page that hangs',
    sentTo(urlOf('start'), { boot: { ...PLAIN, outcome: 'timeout', failure: undefined } }),
    'error boot/ending not-started',
  ],
  [
    'a provider that refuses',
    sentTo(PROVIDER, { way: [AUTHORIZE], answer: { status: 400 } }),
    'error boot/ending error-page',
  ],
  [
    'a provider that is down',
    sentTo(AUTHORIZE, { answer: UNRESOLVED, boot: failedBoot({ failure: 'unreachable' }) }),
    'error boot/ending error-page',
  ],
  [
    'a provider that bootlens has blocked',
    sentTo(
      AUTHORIZE,
      { answer: UNRESOLVED, boot: failedBoot({ failure: 'unreachable' }) },
      served({ loopbackOnly: true }),
    ),
    'warning boot/ending out-of-reach',
  ],
  [
    "Blazor's page for a failed sign-in",
    ({ cold }) => (cold.finalUrl = urlOf('authentication/login-failed')),
    'error boot/ending error-page',
  ],
  [
    'a named entry route that leads to a sign-in',
    sentTo(LOGIN, {}, served({ entryRoute: 'invoices' })),
    'error boot/ending sign-in',
  ],
  ['a page that could not be read', ({ warm }) => delete warm.screen, 'error boot/ending unread'],

  ['a route that boots', route('invoices', urlOf('invoices'))],
  ['a route that is a static page', route('about', urlOf('about'), { boot: STATIC })],
  [
    'a route that redirects to a static sign-in page',
    route('invoices', LOGIN, { boot: STATIC }),
    'error boot/ending sign-in',
  ],
  ["a route that ends on the app's own sign-in page", route('invoices', urlOf('login')), 'error boot/ending sign-in'],
  [
    'a route that gives 401',
    route('invoices', urlOf('invoices'), { boot: PLAIN, answer: { status: 401 } }),
    'error boot/ending sign-in',
  ],
  [
    'a route that says "Not authorized"',
    route('invoices', urlOf('invoices'), { screen: { ...SCREEN, notAuthorized: 'Not authorized' } }),
    'error boot/ending sign-in',
  ],
  [
    'a route with a password field of its own',
    route('profile', urlOf('profile'), { screen: { ...SCREEN, hasPasswordField: true } }),
  ],
  ['a route that is the sign-in page', route('Account/Login', urlOf('Account/Login'), { boot: PLAIN })],
  ['a crawled link that needs a sign-in', route('invoices', LOGIN, { boot: STATIC, linkedFrom: urlOf('') })],
  [
    'a visit of which no rule speaks',
    ({ site }) => site.visits.push(visit('evicted', [request('')], { boot: failedBoot() })),
    'error boot/ending unexplained',
  ],
]);

test('the advice on a leading slash names both spellings', () => {
  const [{ fix }] = judged(sentTo(urlOf('start'), { answer: { status: 404 } }, belowApp(200))).findings;
  expect(fix).toMatch(/^Write "start" in place of "\/start"/);
});

test('the config can accept an ending that a rule has seen, but not one that nobody has seen', () => {
  const off = { rules: { 'boot/ending': 'off' } };
  const errors = (bend, policy) => judged(bend, policy).findings.filter(({ severity }) => severity === 'error');
  expect(errors(route('invoices', urlOf('login')), off)).toEqual([]);
  expect(errors(sentTo('https://other.test/'), { ignore: ['https://other.test/*'] })).toEqual([]);
  expect(errors(({ warm }) => delete warm.screen, off)).toMatchObject([{ rule: 'boot/ending', cause: 'unread' }]);
});

test('a visit that an earlier release stored is judged by its last request for a page', () => {
  const stored = (answer) => sentTo(urlOf('Account/Login'), { answer }, ({ cold }) => delete cold.landing);
  expect(judged(stored({})).findings).toEqual([]);
  expect(judged(stored({ status: 500 })).findings).toMatchObject([{ rule: 'boot/ending', cause: 'error-page' }]);
});
