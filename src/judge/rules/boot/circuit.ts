import { DEFAULT_HUB_MESSAGE_BYTES, isCircuitRefusal } from '../../../dotnet/known-errors.js';
import { isDotnetScript } from '../../../dotnet/names.js';
import { describeFailure, documentOf, hasBooted, isFailure } from '../../../model/evidence/requests.js';
import { formatBytes } from '../../../util/format.js';
import { pathOf } from '../../../util/url.js';
import { coldVisit } from '../needs.js';
import { defineRule, notApplicable } from '../rule.js';

export const circuit = defineRule({
  id: 'boot/circuit',
  severity: 'error',
  servedOnly: true,
  about: 'A page in Server or Auto mode gets no circuit, or only a slow one. It looks finished, and no button works.',
  quotes: true,
  causes: {
    'no-circuit': {
      says: 'No circuit was started',
      fix: 'Let the proxy pass /_blazor to the app, WebSockets included, and use sticky sessions if there are several servers.',
    },
    'large-state': {
      says: 'The state that the page has persisted is larger than the server accepts back',
      fix: "Persist less during prerendering, or raise SignalR's limit of 32 kB in the server's Program.cs:",
      snippet:
        'builder.Services.Configure<Microsoft.AspNetCore.SignalR.HubOptions>(hub => hub.MaximumReceiveMessageSize = 1024 * 1024);',
    },
    refused: {
      says: "The server took the connection, and would not start the page's components",
      fix: "One server can't read the markers that another has written. Let all instances share their Data Protection keys, with AddDataProtection().SetApplicationName(…).PersistKeysToFileSystem(…). If there is only one instance, its log has the reason.",
    },
    'long-polling': {
      says: 'The circuit fell back to long polling',
      fix: 'Enable WebSockets on the host, and let the proxy forward the Upgrade and Connection headers.',
    },
    'markers-stripped': {
      says: 'The comments that mark interactive components were stripped from the page',
      fix: 'Switch off HTML minification, or let it keep comments that start with "Blazor".',
    },
  },
  notApplicableIf: ({ app: { kind } }) =>
    kind !== 'blazor-web' && kind !== 'blazor-server' && 'the app has no server side',
  needs: { cold: coldVisit },
  judge(site, { cold }) {
    const { kind, renderModes } = site.app;
    if (site.markup?.renderModes.length === 0 && !hasBooted(cold)) {
      // The server adds a runtime preload, or "no-store", only to a page that has an interactive component.
      const preloads = site.markup.references.some(({ role, url }) => role === 'preload' && isDotnetScript(url));
      const stateful = /no-store, max-age=0/.test(documentOf(cold)?.responseHeaders['cache-control'] ?? '');
      const seen = preloads
        ? 'it preloads the runtime, and has no marker'
        : 'it was rendered for a circuit, and has no marker';
      if (preloads || stateful || kind === 'blazor-server')
        return [{ cause: 'markers-stripped', seen, stopsBoot: true }];
    }
    if (!renderModes.some((mode) => mode !== 'webassembly'))
      return notApplicable('the page has no Server or Auto component');
    if (cold.document.circuit === 'long-polling')
      return [{ cause: 'long-polling', seen: 'no WebSocket could be opened', severity: 'warning' }];
    const hub = cold.requests.filter(({ url }) => /\/_blazor(\/negotiate)?$/.test(pathOf(url)));
    if (cold.document.circuit || hasBooted(cold) || hub.length === 0) return [];
    const refusal = cold.messages.find(({ text }) => isCircuitRefusal(text));
    if (refusal) return [{ cause: 'refused', seen: refusal.text.replace(/^\[.*?\] /, ''), stopsBoot: true }];
    if (cold.boot.failure === 'first-render') return [];
    const failed = hub.find(isFailure);
    const stateBytes = site.markup?.circuitStateBytes ?? 0;
    if (!failed && stateBytes > DEFAULT_HUB_MESSAGE_BYTES)
      return [
        {
          cause: 'large-state',
          seen: `it is ${formatBytes(stateBytes)}, and the server closed the connection`,
          stopsBoot: true,
        },
      ];
    return [
      {
        cause: 'no-circuit',
        seen: failed
          ? `${pathOf(failed.url)} gave ${describeFailure(failed)}`
          : (cold.boot.reason ?? 'nothing was rendered'),
        stopsBoot: true,
      },
    ];
  },
});
