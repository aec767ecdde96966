import { APP, file, request, urlOf, visit } from '../../evidence/evidence.samples.js';
import { app, fails, lookAlikes, plain, replayed, servedBy } from './advice.samples.js';

const fromCdn = (path, corsError, allowed) =>
  plain(fails(), ({ cold }) =>
    cold.requests.push(
      request(path, {
        url: `https://cdn.test/${path}`,
        source: 'failed',
        status: null,
        corsError,
        responseHeaders: allowed ? { 'access-control-allow-origin': allowed } : {},
      }),
    ),
  );

const downloadedAgain = ({ moved = false, offered, etag = '"2"', server = 'nginx' }) =>
  plain(servedBy(server), ({ site }) => {
    const again = request(APP, {
      by: 'service-worker',
      requestHeaders: offered ? { 'if-none-match': offered } : {},
      responseHeaders: { etag },
    });
    site.visits.splice(1, 1, visit('upgrade', [again]));
    const redownloaded = [{ url: urlOf(APP), bytes: 500, moved }];
    site.upgrade = { returns: [{ build: 'new', files: [] }], redownloaded, lost: [] };
  });

const flooded = (kind, release) =>
  plain(app(kind, release), fails(), ({ requestOf }) =>
    Object.assign(requestOf(APP), { source: 'failed', status: null, error: 'net::ERR_INSUFFICIENT_RESOURCES' }),
  );

const unanswered = (text, origin = 'https://0.0.0.1') =>
  replayed('hybrid-healthy', ({ site }) => {
    const error = { stage: 'request', text };
    const answers = [{ accept: 'br', status: null, headers: {}, wireBytes: 0, error }];
    site.files.push(file('', 'initializer', { url: `${origin}/_content/Kit/Kit.lib.module.js`, answers }));
  });

lookAlikes([
  {
    rule: 'boot/cors',
    advice: /send "Access-Control-Allow-Origin: \*"/,
    fires: { 'an assembly with no such header': fromCdn(APP, 'MissingAllowOriginHeader') },
    silent: {
      'a request with credentials': [
        fromCdn(APP, 'WildcardOriginNotAllowed', '*'),
        /with credentials.*Allow-Origin: https:\/\/app\.test" and "Access-Control-Allow-Credentials: true/,
      ],
      'the manifest, which always has them': [
        fromCdn('_framework/blazor.boot.json', 'MissingAllowOriginHeader'),
        /with credentials/,
      ],
      'a header that comes twice': [fromCdn(APP, 'MultipleAllowOriginValues', '*, *'), /once, with one value/],
      'a refused preflight': [fromCdn(APP, 'HeaderDisallowedByPreflightResponse', '*'), /OPTIONS/],
      'a private address': [fromCdn(APP, 'LocalNetworkAccessPermissionDenied', '*'), /a public address/],
    },
  },
  {
    rule: 'upgrade/redownload',
    advice: /URLs stable/,
    fires: { 'a file that has moved': downloadedAgain({ moved: true }) },
    silent: {
      'the same URL with a new ETag': [downloadedAgain({ offered: '"1"' }), /modification time/],
      'the same URL with no copy': [downloadedAgain({}), /URLs are the same as before/],
    },
  },
  {
    rule: 'upgrade/redownload',
    advice: /rsync/,
    fires: { 'a new ETag on nginx': downloadedAgain({ offered: '"1"' }) },
    silent: {
      'one on GitHub Pages': [downloadedAgain({ offered: '"1"', server: 'GitHub.com' }), /from its old cache/],
      'an ETag that the server ignores': [downloadedAgain({ offered: '"2"' }), /URLs are the same as before/],
    },
  },
  {
    rule: 'integrity/unavailable',
    advice: /Blazor\.start\(\{ configureRuntime/,
    fires: { 'a standalone app on .NET 8': flooded('blazor-wasm', '8') },
    silent: {
      '.NET 7': [flooded('blazor-wasm', '7'), /BlazorWebAssemblyLazyLoad/],
      'a Web App': [flooded('blazor-web', '8'), /Blazor\.start\(\{ webAssembly: \{ configureRuntime/],
      'an app without Blazor': [flooded('dotnet-wasm', '8'), /\ndotnet\.withConfig/],
    },
  },
  {
    rule: 'assets/initializer',
    advice: /with its _content folder/,
    fires: { 'a file that MAUI leaves unanswered': unanswered('net::ERR_ADDRESS_UNREACHABLE') },
    silent: {
      'a page that did not answer': [unanswered('the page did not answer'), null],
      'a real host that is unreachable': [unanswered('net::ERR_ADDRESS_UNREACHABLE', 'https://cdn.test'), null],
    },
  },
]);
