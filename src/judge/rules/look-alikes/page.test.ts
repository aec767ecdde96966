import { answer, APP, file, request, revalidated, urlOf } from '../../../model/evidence/evidence.samples.js';
import { app, fails, kestrel, lookAlikes, plain, replayed } from './advice.samples.js';

const tagged =
  (tag) =>
  ({ site }) =>
    site.markup.references.push({ module: false, beforeBase: false, url: urlOf(tag.written), ...tag });
const unfilled = (kind, release, ...more) =>
  plain(app(kind, release), tagged({ role: 'script', written: 'app#[.{fingerprint}].js' }), ...more);
const earlyPreload = (kind, release) =>
  plain(app(kind, release), tagged({ role: 'preload', written: APP, beforeBase: true }));
const stalePreload = (release) =>
  plain(app('blazor-wasm', release), tagged({ role: 'preload', written: '_framework/Old.wasm' }));

const staging = (kind, release) =>
  plain(app(kind, release), ({ cold }) => (cold.requests[0].responseHeaders['blazor-environment'] = 'Staging'));

const aroundTheMap = (kind, release) =>
  plain(app(kind, release), ({ site, cold }) => {
    site.markup.importMap.imports[urlOf('menu.js')] = urlOf('menu.a1b2c3d4e5.js');
    cold.requests.push(request('menu.js'));
  });

const INITIALIZER = 'Kit.lib.module.js';
const exporting = (kind, callback) =>
  plain(app(kind), ({ site }) =>
    site.files.push(
      file(INITIALIZER, 'initializer', { answers: [answer(INITIALIZER, {}, { callbacks: [callback] })] }),
    ),
  );

const unchecked = (kind, release, unenforced = null) =>
  plain(app(kind, release), ({ site, fileAt }) => {
    site.manifest.unenforced = unenforced;
    fileAt(APP).claims[0].enforced = false;
  });

const uncached = (kind) =>
  plain(app(kind), ({ site, warm }) => {
    site.manifest.bootCache = 'off';
    warm.requests.push(request(APP));
  });

const pastTheCache = (kind, forceCache) =>
  plain(app(kind, '10'), ({ site, warm, fileAt }) => {
    site.manifest.bootCache = 'http-cache';
    fileAt(APP).forceCache = forceCache;
    warm.requests.push(revalidated(APP, { cacheMode: 'no-cache' }));
  });

const lateMap = (kind) =>
  plain(app(kind, '10'), ({ site }) => {
    site.markup.ignoredImportMap = { cause: 'module-first', after: 'menu.js', names: [] };
  });

/** The fully trimmed recording, in which one assembly has a page at this route. */
const withRoute = (route) =>
  replayed('team-trimmed', ({ site }) =>
    site.files.find(({ answers }) => answers[0]?.body?.routing).answers[0].body.routing.routes.push(route),
  );

const noWasm = (release) =>
  plain(app('blazor-wasm', release), fails(), ({ cold }) =>
    cold.issues.push({ code: '', detail: '', directive: 'script-src', violation: 'kWasmEvalViolation' }),
  );

/** The recorded circuit is closed by a server that has taken its connection. */
const closedWith = (bytes) =>
  replayed('web-no-circuit', ({ site, cold }) => {
    site.markup.circuitStateBytes = bytes;
    for (const each of cold.requests) Object.assign(each, { status: 200, source: 'network' });
  });

lookAlikes([
  {
    rule: 'boot/placeholder',
    advice: /<OverrideHtmlAssetPlaceholders>true/,
    fires: { 'a standalone app on .NET 10': unfilled('blazor-wasm', '10') },
    silent: {
      '.NET 9': [unfilled('blazor-wasm', '9'), /came with \.NET 10/],
      'a hosted app': [unfilled('blazor-wasm', '10', kestrel), /ASP\.NET Core hosts/],
      'a Web App': [unfilled('blazor-web', '10'), /from App\.razor/],
    },
  },
  {
    rule: 'boot/environment',
    advice: /WasmApplicationEnvironmentName/,
    fires: { 'a standalone app on .NET 10': staging('blazor-wasm', '10') },
    silent: {
      '.NET 9': [staging('blazor-wasm', '9'), null],
      'a Web App': [staging('blazor-web', '10'), /ASPNETCORE_ENVIRONMENT=Staging/],
    },
  },
  {
    rule: 'assets/preload',
    advice: /ResourcePreloader/,
    fires: { 'a Web App on .NET 10': earlyPreload('blazor-web', '10') },
    silent: {
      '.NET 9': [earlyPreload('blazor-web', '9'), /^In App\.razor/],
      'a standalone app': [earlyPreload('blazor-wasm', '10'), /^In wwwroot\/index\.html/],
    },
  },
  {
    rule: 'assets/preload',
    advice: /let the SDK write it/,
    fires: { '.NET 10': stalePreload('10') },
    silent: { '.NET 9': [stalePreload('9'), /^Remove the link from/] },
  },
  {
    rule: 'assets/import-map',
    advice: /#\[\.\{fingerprint\}\]/,
    fires: { 'a standalone app on .NET 10': aroundTheMap('blazor-wasm', '10') },
    silent: {
      '.NET 9': [aroundTheMap('blazor-wasm', '9'), /the address that the map has/],
      'a Web App': [aroundTheMap('blazor-web', '10'), /@Assets/],
    },
  },
  {
    rule: 'assets/initializer',
    advice: /beforeStart or afterStarted/,
    fires: { 'a standalone app': exporting('blazor-wasm', 'beforeWebStart') },
    silent: { 'an app without Blazor': [exporting('dotnet-wasm', 'beforeStart'), /onRuntimeConfigLoaded/] },
  },
  {
    rule: 'integrity/not-enforced',
    advice: /loadBootResource/,
    fires: { 'a Blazor app': unchecked('blazor-wasm', '9') },
    silent: { 'an app without Blazor': [unchecked('dotnet-wasm', '9'), /withResourceLoader/] },
  },
  {
    rule: 'integrity/not-enforced',
    advice: /BlazorCacheBootResources/,
    fires: { '.NET 7': unchecked('blazor-wasm', '7', 'switched-off') },
    silent: { '.NET 8': [unchecked('blazor-wasm', '8', 'switched-off'), /disableIntegrityCheck/] },
  },
  {
    rule: 'cache/warm-download',
    advice: /BlazorCacheBootResources/,
    fires: { 'a Blazor app': uncached('blazor-wasm') },
    silent: { 'an app without Blazor': [uncached('dotnet-wasm'), /cacheBootResources: true/] },
  },
  {
    rule: 'cache/warm-revalidation',
    advice: /^In loadBootResource/,
    fires: { 'a Blazor app whose manifest allows the cache': pastTheCache('blazor-wasm', true) },
    silent: {
      'a manifest that does not': [pastTheCache('blazor-wasm', false), /^Publish with \.NET 10\.0\.2/],
      'an app without Blazor': [pastTheCache('dotnet-wasm', true), /withResourceLoader/],
    },
  },
  {
    rule: 'compat/import-map',
    advice: /<ImportMap \/>/,
    fires: { 'a Web App': lateMap('blazor-web') },
    silent: { 'a standalone app': [lateMap('blazor-wasm'), /^In wwwroot\/index\.html/] },
  },
  {
    rule: 'boot/not-found',
    advice: /<TrimmerRootAssembly Include/,
    fires: { 'an app that has lost its home page': withRoute('/orders') },
    silent: { 'one that has it': [withRoute('/'), null] },
  },
  {
    rule: 'boot/csp',
    advice: /'wasm-unsafe-eval'/,
    fires: { '.NET 8': noWasm('8') },
    silent: { '.NET 7': [noWasm('7'), /^Add 'unsafe-eval'/] },
  },
  {
    rule: 'boot/circuit',
    advice: /MaximumReceiveMessageSize/,
    fires: { 'a large state': closedWith(100_000) },
    silent: {
      'a small one': [closedWith(1000), /pass \/_blazor/],
      'a large one that never reached the server': [
        replayed('web-no-circuit', ({ site }) => (site.markup.circuitStateBytes = 100_000)),
        /pass \/_blazor/,
      ],
    },
  },
]);
