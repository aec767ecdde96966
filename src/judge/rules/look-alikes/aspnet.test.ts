import {
  answer,
  APP,
  file,
  headersOf,
  LOADER,
  NATIVE,
  RUNTIME,
  sha,
  urlOf,
} from '../../../model/evidence/evidence.samples.js';
import {
  answers,
  app,
  fails,
  hashEtag,
  kestrel,
  lookAlikes,
  plain,
  refusal,
  servedBy,
  staticAssets,
} from './advice.samples.js';

const adds =
  (path, kind, more) =>
  ({ site }) =>
    site.files.push(file(path, kind, more));
const style = adds('app.css', 'style');
const modern = (...changes) => plain(kestrel, style, staticAssets, ...changes);
const classic = (kind, release, ...changes) => plain(kestrel, style, app(kind, release), ...changes);

const FRAMEWORK = [LOADER, RUNTIME, NATIVE, APP];
const logs =
  (text) =>
  ({ site }) =>
    (site.server = { command: '', folder: '', exceptions: [{ at: '2020', text, source: 'request' }] });
const header =
  (path, name, value) =>
  ({ fileAt, requestOf }) => {
    fileAt(path).answers[0].headers[name] = value;
    if (requestOf(path)) requestOf(path).responseHeaders[name] = value;
  };
const wrongType = header(NATIVE, 'content-type', 'application/octet-stream');
const keptPage = header('', 'cache-control', 'max-age=86400');
const keptStyle = header('app.css', 'cache-control', 'max-age=86400');

const WEB_SCRIPT = '_framework/blazor.web.js';
const noScript = (kind, release, path = WEB_SCRIPT) => classic(kind, release, adds(path, 'loader'), answers(404, path));

const LIBRARY = '_content/Kit/kit.min.7c7lhmh1j6.css';
const large = { bytes: 600_000, gzipBytes: 60_000 };
const uncompressedStyle =
  (more = {}, isLinked = true) =>
  ({ site }) => {
    const headers = headersOf(LIBRARY, { 'content-type': 'text/css', etag: hashEtag(LIBRARY), ...more });
    site.files.push(file(LIBRARY, 'style', { answers: [answer(LIBRARY, { headers }, large)] }));
    if (isLinked) site.markup.references.push({ role: 'style', written: LIBRARY, url: urlOf(LIBRARY) });
  };
const restCompressed = header(NATIVE, 'content-encoding', 'br');
const uncompressedRuntime = ({ fileAt }) => Object.assign(fileAt(NATIVE).answers[0].body, large);

const staleSibling = ({ fileAt }) => {
  const headers = headersOf(APP, { 'content-encoding': 'br' });
  fileAt(APP).answers.unshift(answer(APP, { headers }, { hashes: [sha('an older build')] }));
};

lookAlikes([
  {
    rule: 'integrity/mismatch',
    advice: /^Delete App\.\w+\.wasm\.br/,
    fires: { 'a stale compressed file': classic('blazor-wasm', '8', staleSibling) },
    silent: { 'one under MapStaticAssets': [modern(staleSibling), /nor delete its \.br/] },
  },
  {
    rule: 'integrity/unavailable',
    advice: /\.nojekyll/,
    fires: { 'GitHub Pages without _framework': plain(servedBy('GitHub.com'), answers(404, ...FRAMEWORK)) },
    silent: { 'ASP.NET Core without it': [modern(answers(404, ...FRAMEWORK)), /^Deploy the whole/] },
  },
  {
    rule: 'integrity/unavailable',
    advice: /Remove app\.UseBlazorFrameworkFiles/,
    fires: {
      'a 500 for all of _framework': modern(answers(500, ...FRAMEWORK)),
      'that, with its exception in the log': modern(
        answers(500, ...FRAMEWORK),
        logs('The request reached the end of the pipeline without executing the endpoint'),
      ),
    },
    silent: {
      'a 503 for one assembly': [modern(answers(503, APP)), /error log/],
      'a 500 for one assembly': [modern(answers(500, APP)), /error log/],
      'a 502 for all of _framework': [modern(answers(502, ...FRAMEWORK)), /error log/],
      'another exception in the log': [modern(answers(500, ...FRAMEWORK), logs('IOException')), /error log/],
      'a site without MapStaticAssets': [classic('blazor-wasm', '8', answers(500, ...FRAMEWORK)), /error log/],
    },
  },
  {
    rule: 'integrity/unavailable',
    advice: /in the project, and publish again\. MapStaticAssets/,
    fires: {
      'a file that fails only uncompressed': modern(header(APP, 'content-encoding', 'br'), ({ fileAt }) =>
        fileAt(APP).answers.push(refusal(APP, 500, { accept: 'identity' })),
      ),
    },
    silent: {
      'a 503 for one of two requests': [
        modern(({ fileAt }) => fileAt(APP).answers.push(refusal(APP, 503))),
        /error log/,
      ],
    },
  },
  {
    rule: 'integrity/unavailable',
    advice: /Dockerfile[^]*RequiresAspNetWebAssets/,
    fires: { '.NET 10': noScript('blazor-web', '10'), '.NET 11': noScript('blazor-web', '11') },
    silent: {
      '.NET 8': [noScript('blazor-web', '8'), /^On \.NET 8 .*MapRazorComponents/],
      '.NET 9': [noScript('blazor-web', '9'), /^On \.NET 9 .*MapRazorComponents/],
      'a Server app on .NET 7': [noScript('blazor-server', '7', '_framework/blazor.server.js'), /UseStaticFiles/],
    },
  },
  {
    rule: 'integrity/unavailable',
    advice: /could not be seen\. Up to \.NET 9 .* From \.NET 10/,
    fires: { 'an unknown release': noScript('blazor-web', null) },
    silent: { 'a known one': [noScript('blazor-web', '10'), /^From \.NET 10/] },
  },
  {
    rule: 'integrity/unavailable',
    advice: /MapStaticAssets\(\)\.AllowAnonymous/,
    fires: { 'a site that uses it': modern(fails(), answers(401, APP)) },
    silent: {
      'a hosted app on .NET 8': [classic('blazor-wasm', '8', fails(), answers(401, APP)), /before UseAuthorization/],
      'a Web App on .NET 8': [classic('blazor-web', '8', fails(), answers(401, APP)), /RequireAssertion/],
      "a proxy's 407": [modern(fails(), answers(407, APP)), /Allow anonymous access/],
      'a static host': [plain(fails(), answers(401, APP)), /Allow anonymous access/],
    },
  },
  {
    rule: 'delivery/mime',
    advice: /UseBlazorFrameworkFiles/,
    fires: { 'a hosted app on .NET 8': classic('blazor-wasm', '8', wrongType) },
    silent: {
      MapStaticAssets: [modern(wrongType), /MapStaticAssets\(\) serves these files with the right types/],
      '.NET 10, whose ETags a proxy may hide': [classic('blazor-wasm', '10', wrongType), /Mappings\["\.wasm"\]/],
      'a Web App': [classic('blazor-web', '8', wrongType), /ContentTypeProvider/],
      'an app without Blazor': [classic('dotnet-wasm', '8', wrongType), /ContentTypeProvider/],
      'a style': [
        classic('blazor-wasm', '8', header('app.css', 'content-type', 'text/plain')),
        /Mappings\["\.css"\] = "text\/css"/,
      ],
    },
  },
  {
    rule: 'cache/stale-risk',
    advice: /call app\.MapStaticAssets\(\) in place of .*remove any UseBlazorFrameworkFiles/,
    fires: { '.NET 9 without it': classic('blazor-wasm', '9', keptStyle) },
    silent: {
      '.NET 8': [classic('blazor-wasm', '8', keptStyle), /UseStaticFiles\(files\)/],
      '.NET 5': [classic('blazor-wasm', '5', keptStyle), /Headers\["Cache-Control"\]/],
      'the fallback page of a site that has it': [modern(keptPage), /does not serve the fallback page/],
      'a file that it serves': [modern(keptStyle), /look for a proxy/],
      'a file that passes it by': [modern(keptStyle, header('app.css', 'etag', '"1"')), /do not come from/],
    },
  },
  {
    rule: 'cache/stale-risk',
    advice: /MapFallbackToFile/,
    fires: { 'a hosted app': classic('blazor-wasm', '8', keptStyle) },
    silent: {
      'a Web App': [classic('blazor-web', '8', keptStyle), /UseStaticFiles\(files\)/],
      'the page of a Web App': [modern(app('blazor-web'), keptPage), /the server renders this page/],
    },
  },
  {
    rule: 'delivery/compression',
    advice: /endpoints\.json .* lists no compressed form.*write "_content\/Kit\/kit\.min\.css" without @Assets/,
    fires: { "a library's style at its fingerprinted route": modern(restCompressed, uncompressedStyle()) },
    silent: {
      'a route that has several forms': [
        modern(restCompressed, uncompressedStyle({ vary: 'Accept-Encoding' })),
        /proxy/,
      ],
      'a site that sends nothing compressed': [modern(uncompressedStyle()), /proxy/],
      'a file that the page does not link': [
        modern(restCompressed, uncompressedStyle({}, false)),
        /UseResponseCompression/,
      ],
    },
  },
  {
    rule: 'delivery/compression',
    advice: /app\.UseBlazorFrameworkFiles\(\);/,
    fires: { 'a hosted app on .NET 8': classic('blazor-wasm', '8', uncompressedRuntime) },
    silent: {
      '.NET 9': [classic('blazor-wasm', '9', uncompressedRuntime), /call app\.MapStaticAssets/],
      'a Web App on .NET 8': [classic('blazor-web', '8', uncompressedRuntime), /UseResponseCompression/],
      MapStaticAssets: [modern(uncompressedRuntime), /proxy/],
    },
  },
]);
