import { APP, failedBoot } from '../../../model/evidence/evidence.samples.js';
import { app, fails, lookAlikes, plain, replayed } from './advice.samples.js';

const inBrowser = (text, kind = 'blazor-wasm', release = '9', ...more) =>
  plain(app(kind, release), fails(`ManagedError: ${text}`, { runtimeMs: 700 }), ...more);
const onServer = (text, kind = 'blazor-web', release = null) => plain(app(kind, release), fails(text));
const inHybrid = (text) => onServer(text, 'blazor-hybrid');

const noService = (type) => `There is no registered service of type '${type}'.`;
const BASKET = noService('Shop.Basket');
const CLIENT = noService('System.Net.Http.HttpClient');

/** In Auto mode the first visit renders on the server, and later ones in the browser. */
const inAuto = (isFailing, boot) =>
  replayed('web-auto', ({ site }) => {
    const visit = site.visits.find(isFailing);
    visit.boot = failedBoot({ failure: 'first-render', reason: BASKET, ...boot });
  });
/** The runtime is up for another component, and the circuit's one throws. */
const besideRuntime = plain(app('blazor-web'), fails(BASKET, { runtimeMs: 700 }), ({ cold }) =>
  cold.messages.push({ kind: 'console-error', by: 'page', text: `[2026-01-01T00:00:01.000Z] Error: ${BASKET}` }),
);

const NO_CONSTRUCTOR = "A suitable constructor for type 'App.Banner' could not be located";
const NO_ADDRESS = 'An invalid request URI was provided';
const INVARIANT = 'Only the invariant culture is supported';
const NO_ZONE = "The time zone ID 'Europe/Lisbon' was not found on the local computer";
const NO_JSON = 'Reflection-based serialization has been disabled';
const NO_STATE = 'Authorization requires a cascading parameter of type Task<AuthenticationState>';
const NOT_LOADED = "Could not load file or assembly 'App, Version=1'";
const NO_ELEMENT = "Could not find any element matching selector '#app'";
const NOT_LAZY = "App.wasm must be marked with 'BlazorWebAssemblyLazyLoad'";
const TWO_OUTLETS = "There is already a subscriber to the content with the given section ID 'System.Object'";
const noComponent = (assembly) => `Root component type 'A.Home' could not be found in the assembly '${assembly}'`;
const lazy = ({ fileAt }) => (fileAt(APP).need = 'on-demand');

lookAlikes(
  [
    {
      advice: /in the server's Program\.cs/,
      fires: {
        'the first visit in Auto mode': inAuto(({ kind }) => kind === 'cold'),
        'a circuit beside a running runtime': besideRuntime,
      },
      silent: {
        'a later visit in Auto mode': [inAuto(({ kind }) => kind !== 'cold', { runtimeMs: 700 }), /client project's/],
        'a standalone app': [inBrowser(BASKET), /in Program\.cs/],
        'a Hybrid app': [inHybrid(BASKET), /MauiProgram/],
        'an app without Blazor': [inBrowser(BASKET, 'dotnet-wasm'), /where the app builds its services\.$/],
      },
    },
    {
      advice: /builder\.HostEnvironment/,
      fires: { 'a missing HttpClient': inBrowser(CLIENT), 'a missing BaseAddress': inBrowser(NO_ADDRESS) },
      silent: {
        'a Server app': [onServer(CLIENT, 'blazor-server'), /AddScoped<HttpClient>/],
        'a Hybrid app': [inHybrid(CLIENT), /AddScoped<HttpClient>/],
        'a BaseAddress on the server': [onServer(NO_ADDRESS), /absolute address.*server's Program\.cs/],
        'a BaseAddress without Blazor': [inBrowser(NO_ADDRESS, 'dotnet-wasm'), /absolute address/],
      },
    },
    {
      advice: /TrimmerRootAssembly Include="App"/,
      fires: { 'a constructor': inBrowser(NO_CONSTRUCTOR), 'a component': inBrowser(noComponent('App'), 'blazor-web') },
      silent: {
        'a constructor on the server': [onServer(NO_CONSTRUCTOR), /a public constructor/],
        "a type of the framework's": [inBrowser('CtorNotLocated, System.Tuple'), /a class or record of your own/],
        'a component of an assembly that is not sent': [
          inBrowser(noComponent('Site'), 'blazor-web'),
          /gets no assembly/,
        ],
      },
    },
    {
      advice: /from App\.csproj/,
      fires: { cultures: inBrowser(INVARIANT), JSON: inBrowser(NO_JSON), 'time zones': inBrowser(NO_ZONE) },
      silent: {
        'cultures on the server': [onServer(INVARIANT), /server's project file.*DOTNET_SYSTEM_GLOBALIZATION/],
        'JSON on the server': [onServer(NO_JSON), /server's project file/],
        'time zones on the server': [onServer(NO_ZONE), /tzdata/],
      },
    },
    {
      advice: /BlazorEnableTimeZoneSupport.* or <InvariantTimezone>/,
      fires: { '.NET 9': inBrowser(NO_ZONE) },
      silent: {
        '.NET 7': [inBrowser(NO_ZONE, 'blazor-wasm', '7'), /BlazorEnableTimeZoneSupport/],
        'an app without Blazor': [inBrowser(NO_ZONE, 'dotnet-wasm'), /remove <InvariantTimezone>/],
      },
    },
    {
      advice: /builder\.Services\.AddCascadingAuthenticationState/,
      fires: { '.NET 8': inBrowser(NO_STATE, 'blazor-wasm', '8'), 'any Web App': onServer(NO_STATE) },
      silent: {
        '.NET 7': [inBrowser(NO_STATE, 'blazor-wasm', '7'), /^Put <CascadingAuthenticationState>/],
        'a Server app of an unknown release': [onServer(NO_STATE, 'blazor-server'), /before \.NET 8/],
      },
    },
    {
      advice: /LazyAssemblyLoader/,
      fires: { 'a lazy assembly': inBrowser(NOT_LOADED, 'blazor-wasm', '9', lazy) },
      silent: {
        'the server': [onServer(NOT_LOADED), /Reference App in the server's project file/],
        'an app without Blazor': [inBrowser(NOT_LOADED, 'dotnet-wasm', '9', lazy), /^Load a lazy assembly/],
      },
    },
    {
      advice: /^Take App out of the call/,
      fires: { 'an assembly of the start': inBrowser(NOT_LAZY) },
      silent: { 'one that is not published': [inBrowser(`My${NOT_LAZY}`), /^Mark it/] },
    },
    {
      advice: /<div id="app">/,
      fires: { 'a standalone app': inBrowser(NO_ELEMENT) },
      silent: { 'a Web App': [inBrowser(NO_ELEMENT, 'blazor-web'), /^Remove RootComponents/] },
    },
    {
      advice: /^Keep the <HeadOutlet> in App\.razor/,
      fires: { 'a Web App': inBrowser(TWO_OUTLETS, 'blazor-web') },
      silent: { 'a standalone app': [inBrowser(TWO_OUTLETS), /^Remove one/] },
    },
  ].map((row) => ({ rule: 'boot/known-error', ...row })),
);
