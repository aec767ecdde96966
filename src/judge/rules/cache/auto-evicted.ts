import { RUNTIME_KEPT_KEY } from '../../../dotnet/boot-cache.js';
import { isLoaderUrl } from '../../../dotnet/names.js';
import { hasBooted, trafficOf } from '../../../model/evidence/requests.js';
import { formatBytes } from '../../../util/format.js';
import { anyVisit, need } from '../needs.js';
import { defineRule } from '../rule.js';

const CHECK_THE_CACHE = `<script type="module">
  new PerformanceObserver((list) => {
    const runtime = list.getEntries().find(({ name }) => /dotnet\\.native.*\\.wasm/.test(name));
    if (runtime) localStorage.setItem('runtime-url', runtime.name);
  }).observe({ type: 'resource' });
  const url = localStorage.getItem('runtime-url');
  const kept = url && await fetch(url, { cache: 'only-if-cached', mode: 'same-origin' }).then((r) => r.ok, () => false);
  for (const key of kept ? [] : Object.keys(localStorage))
    if (key.startsWith('${RUNTIME_KEPT_KEY}')) localStorage.removeItem(key);
  Blazor.start();
</script>`;

export const autoEvicted = defineRule({
  id: 'cache/auto-evicted',
  severity: 'warning',
  servedOnly: true,
  about:
    'Auto mode notes in localStorage that the runtime is cached. From .NET 10 the runtime lives in the HTTP cache, which the browser empties on its own, while the note stays.',
  quotes: true,
  causes: {
    'waits-for-download': {
      says: 'Once the browser has evicted the runtime, a returning visitor waits longer than a new one',
      fix: 'Add autostart="false" to the blazor.web.js script in App.razor, and put this after it. It drops the note when the runtime is gone, so that the visit starts on the server:',
      snippet: CHECK_THE_CACHE,
    },
  },
  notApplicableIf({ app: { renderModes }, manifest }) {
    if (!renderModes.includes('auto') || renderModes.includes('webassembly')) return 'the page is not in Auto mode';
    return (
      manifest.status === 'read' &&
      manifest.bootCache !== 'http-cache' &&
      'this release keeps the runtime and the note in the same storage'
    );
  },
  needs: {
    visits: anyVisit,
    visit: need('evicted visit', 'no visit was made with an emptied HTTP cache', ({ visits }) =>
      visits.find((visit) => visit.kind === 'evicted' && hasBooted(visit)),
    ),
  },
  judge(_, { visit }) {
    if (visit.boot.mode === 'server' || visit.requests.some(({ url }) => url.includes('/_blazor'))) return [];
    const { bytes } = trafficOf({ requests: visit.requests.filter(({ url }) => isLoaderUrl(url)) });
    const seen = `with the HTTP cache emptied, the page opened no circuit, and downloaded ${formatBytes(bytes)} before it rendered`;
    return [{ cause: 'waits-for-download', seen }];
  },
});
