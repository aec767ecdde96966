// Causes about the app's own requests and its routes, each beside a case that looks like it.
import { expect, test } from 'vitest';
import { readManifest } from '../../../dotnet/manifest.js';
import { failedBoot, healthySite, request, urlOf, visit } from '../../../model/evidence/evidence.samples.js';
import { judged } from '../cases.samples.js';

const adviceOn = (bend, rule) => judged(bend).findings.find((finding) => finding.rule === rule)?.fix;

const REFUSED = { source: 'failed', status: null, wireStatus: null, error: 'net::ERR_CONNECTION_REFUSED' };

const calling =
  (url, answer, change = {}) =>
  ({ site, cold }) => {
    Object.assign(site, change);
    cold.requests.push(request('a', { url, fromDotnet: true, ...answer }));
    const text = `Unhandled exception rendering component: HttpRequestException for ${new URL(url).pathname}`;
    cold.messages.push({ kind: 'console-error', by: 'page', text, atMs: 50 });
  };
const staging = { app: { ...healthySite().app, environment: 'Staging' } };
const setting = { url: urlOf('appsettings.json'), key: 'Api' };
const NOT_FOUND = { status: 404, wireStatus: 404 };

test.each([
  ['a data file that is not there', calling(urlOf('data/moves.csv'), NOT_FOUND), /^Deploy \/data\/moves\.csv/],
  ['a record that is not there', calling(urlOf('api/orders/7'), NOT_FOUND), /^Correct the address/],
  [
    'localhost in the settings',
    calling('http://localhost:5000/orders', { ...REFUSED, setting }, staging),
    /appsettings\.Staging\.json/,
  ],
  ['localhost in the code', calling('http://localhost:5000/orders', REFUSED), /^No settings file holds/],
  [
    'an API that bootlens has blocked',
    calling('https://api.test/orders', { ...REFUSED, error: 'net::ERR_NAME_NOT_RESOLVED' }, { loopbackOnly: true }),
    /leave out --loopback-only/,
  ],
  [
    'an API that a folder lacks',
    calling(urlOf('api/orders'), NOT_FOUND, { folder: 'publish' }),
    /^To check it with its API, forward/,
  ],
])('%s', (_, bend, fix) => expect(adviceOn(bend, 'api/failed')).toMatch(fix));

const dottedRouteOn =
  (server) =>
  ({ site, requestOf }) => {
    requestOf('').responseHeaders.server = server;
    const url = urlOf('users/a.b');
    const boot = failedBoot({ failure: 'no-app' });
    site.visits.push(visit('route', [request('', { url, ...NOT_FOUND })], { url, finalUrl: url, boot }));
    site.probes.push({ url: urlOf('users/a-b'), status: 200 });
  };

test('only ASP.NET Core is told to call MapFallbackToFile() for a route with a dot', () => {
  expect(adviceOn(dottedRouteOn('Kestrel'), 'boot/deep-link')).toContain('MapFallbackToFile');
  expect(adviceOn(dottedRouteOn('nginx'), 'boot/deep-link')).toMatch(/^Let the host's fallback cover this route/);
});

test("a preview's manifest is a warning where the app boots, and any other unknown one an error", () => {
  const unreadable = (value) => {
    const place = { url: urlOf('_framework/blazor.boot.json'), baseUrl: urlOf('') };
    let reason;
    try {
      readManifest(value, place);
    } catch (error) {
      reason = error.message;
    }
    return judged(({ site }) => (site.manifest = { status: 'unreadable', url: place.url, reason, unknownFormat: true }))
      .findings[0];
  };
  expect(unreadable({ assemblies: ['App.dll'] })).toMatchObject({ severity: 'warning', cause: 'preview' });
  expect(unreadable({ modules: ['App.dll'] })).toMatchObject({ severity: 'error', cause: 'unreadable' });
});
