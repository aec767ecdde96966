import { crashesOf } from '../../../dotnet/crashes.js';
import { didNotLoad } from '../../../dotnet/loads.js';
import { isModuleList, isWebViewScript } from '../../../dotnet/web-view.js';
import { isFailedRequestLine } from '../../../engines/error-texts.js';
import { describeFailure, documentOf, hasBooted, isFailure, visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { Visit } from '../../../model/visit.js';
import { pathOf } from '../../../util/url.js';
import { threwInDotnet } from '../boot/failure.js';
import { coldVisit } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';

const causes = {
  'host-page': {
    says: 'The app does not have its host page',
    fix: 'Set HostPage to the path of index.html, such as "wwwroot/index.html", and ship the wwwroot folder beside the program, also in a single-file publish. The project needs Sdk="Microsoft.NET.Sdk.Razor".',
  },
  'script-missing': {
    says: "The app does not have Blazor's own script",
    fix: 'Write the tag as <script src="_framework/blazor.webview.js">, under <base href="/">. If it is so already, delete bin and obj, publish again, and ship the whole wwwroot.',
  },
  'module-list': {
    says: "Blazor can't read its list of initializers, and does not start without it",
    fix: 'Delete bin and obj, publish again, and ship wwwroot/_framework/blazor.modules.json with the app.',
  },
  'old-web-view': {
    says: "The web view is too old to read Blazor's script",
    fix: 'Update "Android System WebView" on the device, or use an emulator image with the Play Store.',
  },
  'never-started': {
    says: "Blazor's script has loaded, and nothing has started it",
    fix: 'Remove autostart="false" from its tag, or call Blazor.start().',
  },
  'no-root-component': {
    says: 'The app has given its web view no root component',
    fix: 'Add one to the RootComponents of the BlazorWebView. In WinForms, call RootComponents.Add<Routes>("#app"); in XAML:',
    snippet: '<RootComponent Selector="#app" ComponentType="{x:Type local:Routes}" />',
  },
  'before-reload': {
    says: 'The page had failed when bootlens attached, and worked after a reload',
    fix: 'Start from the error quoted here. It came from the first start or from later use; --no-reload judges the page in that state.',
  },
  'no-web-view': {
    says: 'This is the page of a Hybrid app, which runs only inside that app',
    fix: 'Check the app itself, with --app <executable> or --attach <address>.',
  },
};
type Cause = keyof typeof causes;

function whyNotStarted({ webView, files }: Site, visit: Visit): Omit<Hit<Cause>, 'stopsBoot'> | undefined {
  const { requests, messages, boot, document } = visit;
  if (!webView)
    return { cause: 'no-web-view', seen: 'it loads blazor.webview.js', leadsTo: { urls: files.map(({ url }) => url) } };
  const page = documentOf(visit);
  if (page && isFailure(page))
    return { cause: 'host-page', url: page.url, seen: `${pathOf(page.url)} gave ${describeFailure(page)}` };

  const lost = requests.find(
    (request) => (isWebViewScript(request.url) || isModuleList(request.url)) && didNotLoad(request),
  );
  if (lost) {
    const { url } = lost;
    const seen = `${pathOf(url)} gave ${isFailure(lost) ? describeFailure(lost) : 'a page'}`;
    return { cause: isModuleList(url) ? 'module-list' : 'script-missing', url, seen, leadsTo: { urls: [url] } };
  }
  const syntax = messages.find(({ text, url = '' }) => text.startsWith('SyntaxError') && isWebViewScript(url));
  const script = files.find(({ url }) => isWebViewScript(url));
  // The script is whole if bootlens can parse it, so it is the web view that lacks the syntax.
  if (syntax && !document.blazor && script?.answers[0]?.body?.features)
    return { cause: 'old-web-view', url: script.url, seen: syntax.text };
  const list = requests.find(({ url }) => isModuleList(url));
  // The browser also logs a missing favicon, which is not among the page's requests.
  const isSilent =
    !requests.some(isFailure) &&
    messages.every(({ kind, text }) => kind === 'console-warning' || isFailedRequestLine(text));
  // Without a reload nothing hears the messages, so there the silence after a start has to tell.
  if (boot.outcome === 'started' || (!webView.reloaded && list && isSilent))
    return { cause: 'no-root-component', seen: 'the page asked for one, and got none' };
  if (list && /JSON/.test(boot.reason ?? '') && !threwInDotnet(visit))
    return { cause: 'module-list', url: list.url, seen: boot.reason ?? '' };
  // A start begins with the request for the list.
  return document.blazor && !list
    ? { cause: 'never-started', seen: 'it never asked for blazor.modules.json' }
    : undefined;
}

export const hybridStart = defineRule({
  id: 'hybrid/start',
  severity: 'error',
  about: "A Blazor Hybrid app's page never connected to its .NET code, so its window stays blank.",
  quotes: true,
  seesSamples: true,
  causes,
  notApplicableIf: ({ app }) => app.kind !== 'blazor-hybrid' && 'the app is no Hybrid app',
  needs: { cold: coldVisit },
  judge(site, { cold }): Hit<Cause>[] {
    if (!hasBooted(cold)) {
      const hit = whyNotStarted(site, cold);
      return hit ? [{ ...hit, stopsBoot: true }] : [];
    }
    const before = visitOf(site, 'as-found');
    const failure = before && (crashesOf(before)[0]?.text ?? before.boot.reason);
    return failure && crashesOf(cold).length === 0 ? [{ cause: 'before-reload', seen: failure }] : [];
  },
});
