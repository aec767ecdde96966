import { looksVersioned } from '../../../dotnet/names.js';
import { addressOf } from '../../../model/evidence/files.js';
import { describeCaching, freshnessOf } from '../../../model/evidence/freshness.js';
import { pageUrlOf, visitOf } from '../../../model/evidence/requests.js';
import type { SiteFile } from '../../../model/site.js';
import { formatAge } from '../../../util/format.js';
import { groupBy } from '../../../util/lists.js';
import { sameOrigin } from '../../../util/url.js';
import { pageMarkup } from '../needs.js';
import { defineRule } from '../rule.js';

const CODE = ['page', 'loader', 'runtime-script', 'initializer', 'script', 'style'];

const isVersioned = (file: SiteFile): boolean =>
  file.versioned || (file.kind !== 'page' && looksVersioned(addressOf(file), file.answers[0]?.body?.hashes[0]));

const fix =
  'Send "Cache-Control: no-cache" for every file whose name stays the same between builds. Browsers still keep it, but ask first.';

export const staleRisk = defineRule({
  id: 'cache/stale-risk',
  severity: 'warning',
  servedOnly: true,
  blames: { aspect: 'cache-control' },
  about:
    'A file whose name stays the same between builds can be reused without asking the server. After the next deploy, returning visitors mix it with new files.',
  follows: ['boot/no-app', 'upgrade/failed', 'upgrade/stale', 'upgrade/worker-stuck'],
  causes: {
    'max-age': { says: 'Browsers are told to reuse files that keep their name across deploys', fix, remedy: 'caching' },
    heuristic: {
      says: 'Files that keep their name across deploys have no Cache-Control, so browsers reuse them without asking, for a tenth of the time since they were last modified',
      fix,
      remedy: 'caching',
    },
  },
  notApplicableIf: ({ app, ready }) => app.kind === 'unknown' && !ready && 'the page is no .NET app',
  needs: { markup: pageMarkup },
  judge(site) {
    const loaded = groupBy(
      visitOf(site, 'cold')?.requests.filter(({ status }) => status === 200) ?? [],
      ({ url }) => url,
    );
    return site.files.flatMap((file) => {
      const imported = file.kind === 'manifest' && file.url.endsWith('.js');
      const ours = sameOrigin(addressOf(file), pageUrlOf(site)) || file.kind === 'loader';
      if (!(CODE.includes(file.kind) || imported) || !ours || isVersioned(file) || file.need === 'optional') return [];
      const headers =
        loaded.get(addressOf(file))?.[0].responseHeaders ?? file.answers.find(({ status }) => status === 200)?.headers;
      const { basis, seconds } = freshnessOf(headers ?? {});
      if (!headers || basis === 'none') return [];
      const lasting = basis === 'max-age' ? `reused for ${formatAge(seconds)}` : 'reused for a tenth of its age';
      return [{ cause: basis, url: file.url, seen: `${describeCaching(headers)}; ${lasting}` }];
    });
  },
});
