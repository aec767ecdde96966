import { expect, test } from 'vitest';
import { headlineOf } from '../../../../reporters/headline.js';
import { APP, healthySite, request, revalidated, urlOf } from '../../../model/evidence/evidence.samples.js';
import { assemble } from '../../../runs/assemble.js';
import { cases, judged } from '../cases.samples.js';

const CDN = 'https://cdn.test/npm/chart.js';
const BLOCKED = { source: 'failed', status: null, wireStatus: null, error: 'net::ERR_NAME_NOT_RESOLVED' };
const NOT_FOUND = "Could not find 'plots.draw' ('plots' was undefined).";

/** A script of another host does not load, and then .NET may die of `text`. */
const lacking =
  (url, { loopbackOnly = true, text, name = 'plots.draw', mentionedIn, type = 'script' } = {}) =>
  ({ site, cold }) => {
    site.loopbackOnly = loopbackOnly;
    cold.requests.push(request('a.js', { url, type, ...BLOCKED }));
    if (!text) return;
    cold.interop.push({ direction: 'to-js', name, text, mentionedIn });
    cold.messages.push({ kind: 'console-error', by: 'page', text: `Unhandled exception rendering component: ${text}` });
  };

const BLOCKED_BY_US = 'warning check/blocked loopback-only';

cases([
  ['a blocked font', lacking('https://fonts.test/a.css', { type: 'stylesheet' }), 'info check/blocked loopback-only'],
  [
    'a font host that is down',
    lacking('https://fonts.test/a.css', { loopbackOnly: false }),
    'warning assets/missing third-party',
  ],
  [
    'a host that "resolve" sends to loopback, and that resets the connection',
    ({ site, cold }) => {
      site.loopbackOnly = true;
      cold.requests.push(request('a.js', { url: CDN, type: 'script', ...BLOCKED, error: 'net::ERR_CONNECTION_RESET' }));
    },
    'warning assets/missing third-party',
  ],
  [
    'a blocked library that .NET calls',
    lacking(CDN, { text: NOT_FOUND }),
    BLOCKED_BY_US,
    'info assets/interop missing-function',
    'info boot/page-error dotnet',
  ],
  [
    "a blocked library that the app's own function calls",
    lacking(CDN, { text: 'Chart is not defined' }),
    BLOCKED_BY_US,
    'info assets/interop threw',
    'info boot/page-error dotnet',
  ],
  [
    'a library whose host is down',
    lacking(CDN, { text: NOT_FOUND, loopbackOnly: false }),
    'error assets/interop missing-function',
    'info boot/page-error dotnet',
    'warning assets/missing third-party',
  ],
]);

test.each([
  ['only a tracker was blocked', lacking('https://www.googletagmanager.com/gtag/js', { text: NOT_FOUND })],
  [
    "a script of the site's own should define the function",
    lacking(CDN, { text: NOT_FOUND, mentionedIn: [urlOf('plots.js')] }),
  ],
  ['the exception is about something else', lacking(CDN, { text: 'Attempted to divide by zero.' })],
])('a crash stays an error where %s', (_, bend) => {
  expect(judged(bend).findings[0]).toMatchObject({
    severity: 'error',
    rule: expect.stringMatching(/interop|page-error/),
  });
});

test('the last line follows the error that it reports, and not a crash that bootlens has caused', () => {
  const site = healthySite();
  lacking(CDN, { text: NOT_FOUND })({ site, cold: site.visits[0] });
  site.visits[1].requests.push(revalidated(APP));
  const run = { ...assemble([{ site, policy: {} }], {}), problems: [], verdict: 'fail', command: 'check' };
  expect(headlineOf(run)).toBe('It boots, but returning visitors wait for files that they already have');
});
