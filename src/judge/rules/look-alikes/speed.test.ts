import { expect, test } from 'vitest';
import { compatBrowsers } from '../compat/browsers.js';
import { app, lookAlikes, replayed } from './advice.samples.js';

const STOCK_BYTES = { 8: 2_921_000, 9: 2_979_000, 10: 3_002_000, 11: 3_151_000 };
const notRelinked = (release) =>
  replayed('team-slow', app('blazor-wasm', release), ({ site }) => {
    site.files.find(({ kind }) => kind === 'native').answers[0].body.bytes = STOCK_BYTES[release];
  });

/** Adds a file of 400 kB that the loader asks for with the assemblies. */
const loading =
  (name, more, body = {}) =>
  ({ site: { files }, cold: { requests } }) => {
    const model = files.find(({ kind, need }) => kind === 'assembly' && need === 'boot');
    const url = new URL(name, model.url).href;
    const [answer] = model.answers;
    const answers = [{ ...answer, body: { ...answer.body, routing: undefined, bytes: 400_000, ...body } }];
    files.push({ ...model, name, url, answers, ...more });
    requests.push({ ...requests.find((each) => each.url === model.url), url, transferBytes: 400_000 });
  };
const library = (name, ...changes) =>
  replayed('team-slow', loading(`${name}.wasm`, { group: 'libraries' }), ...changes);
const pages = (...routes) =>
  replayed('team-slow', loading('Kit.wasm', { group: 'app' }, { routing: { routes, hasRouter: false } }));
const linking =
  (path) =>
  ({ site: { markup } }) =>
    markup.references.push({ role: 'style', written: path, url: markup.baseUrl + path });
const initializer = loading('../_content/Kit/Kit.lib.module.js', { kind: 'initializer' });

const data = (name, kind) => (appKind, release) =>
  replayed('team-slow', app(appKind, release), loading(name, { kind }));
const [zones, cultures] = [data('dotnet.timezones.blat', 'timezones'), data('icudt.dat', 'icu')];

lookAlikes([
  {
    rule: 'speed/code-size',
    advice: /install wasm-tools"/,
    fires: { '.NET 10': notRelinked('10'), '.NET 11': notRelinked('11') },
    silent: {
      '.NET 8': [notRelinked('8'), /install wasm-tools-net8"/],
      '.NET 9': [notRelinked('9'), /install wasm-tools-net9"/],
    },
  },
  {
    rule: 'speed/globalization',
    advice: /install wasm-tools"[^]*InvariantTimezone/,
    fires: { '.NET 10': zones('blazor-wasm', '10') },
    silent: {
      '.NET 8': [zones('blazor-wasm', '8'), /install wasm-tools-net8"[^]*InvariantTimezone/],
      '.NET 7': [zones('blazor-wasm', '7'), /BlazorEnableTimeZoneSupport/],
      '.NET 7 without Blazor': [zones('dotnet-wasm', '7'), /came only with \.NET 8/],
    },
  },
  {
    rule: 'speed/globalization',
    advice: /BlazorWebAssemblyLoadAllGlobalizationData/,
    fires: { 'a Blazor app': cultures('blazor-wasm', '10') },
    silent: { 'an app without Blazor': [cultures('dotnet-wasm', '10'), /WasmIncludeFullIcuData/] },
  },
  {
    rule: 'speed/code-size',
    advice: /LazyLoad Include="Kit[.\w]*\.wasm"/,
    fires: {
      'a library with no trace on the first page': library('Kit'),
      'one whose scoped CSS alone is loaded': library('Kit', linking('_content/Kit/Kit.bundle.scp.css')),
      'one beside another that the page links': library('Kit', linking('_content/Kitchen/site.css')),
      'the pages of other routes': pages('/reports'),
    },
    silent: {
      'a library whose style the page links': [library('Kit', linking('_content/Kit/kit.css')), /relink/],
      'one in a package of another name': [library('Kit.Blazor', linking('_content/Kit.UI/kit.css')), /relink/],
      'one with an initializer': [library('Kit', initializer), /relink/],
      'the assembly of the home page': [pages('/'), /relink/],
    },
  },
]);

test.each(['simd', 'exceptions'])('the fix for %s names the workload of the release', (cause) => {
  const fixOn = (release) => compatBrowsers.causes[cause].advise({ site: { app: { release } } }).fix;
  expect(fixOn('9')).toContain('install wasm-tools-net9"');
  expect(fixOn('10')).toContain('install wasm-tools"');
});
