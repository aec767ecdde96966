import { isDotnetScript } from '../../dotnet/names.js';
import { describeFailure, documentOf, hasBooted, isFailure } from '../../evidence/requests.js';
import { pathOf } from '../../util/url.js';
import { coldVisit } from '../needs.js';
import { defineRule, notApplicable } from '../rule.js';

export const circuit = defineRule({
  id: 'boot/circuit',
  severity: 'error',
  about: 'A page in Server or Auto mode gets no circuit, or only a slow one. It looks finished, and no button works.',
  quotes: true,
  causes: {
    'no-circuit': {
      says: 'No circuit was started',
      fix: 'Let the proxy pass /_blazor to the app, WebSockets included, and use sticky sessions if there are several servers.',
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
    if (cold.document.circuit || hasBooted(cold) || hub.length === 0 || cold.boot.failure === 'first-render') return [];
    const failed = hub.find(isFailure);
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
