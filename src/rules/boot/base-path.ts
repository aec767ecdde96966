import { isOutsideBaseMessage } from '../../dotnet/messages.js';
import { hasBooted, visitOf } from '../../evidence/requests.js';
import { pathBelow, pathOf } from '../../util/url.js';
import { differsInCaseOnly } from '../integrity/refusal-cause.js';
import { pageMarkup } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';
import { missingUrls } from './failed-requests.js';

export const basePath = defineRule({
  id: 'boot/base-path',
  severity: 'error',
  about: '<base href> does not match where the site is served, so every relative URL and route goes astray.',
  quotes: true,
  causes: {
    'wrong-base': {
      says: 'The page looks for its files in the wrong place',
      fix: 'Set <base href> in wwwroot/index.html to the path that the site is served at, with a slash at each end, and publish again.',
    },
    'outside-base': {
      says: "The page's address is not below its <base href>, which Blazor's router refuses",
      fix: 'Make <base href> match the address, capitals included, or redirect to the address that it names.',
    },
  },
  needs: { markup: pageMarkup },
  judge(site, { markup }) {
    const cold = visitOf(site, 'cold');
    if (hasBooted(cold)) return [];
    const moved = site.files.find((file) => file.kind === 'loader' && file.foundAt && !differsInCaseOnly(file));
    if (moved?.foundAt) {
      const actual = pathOf(moved.foundAt).slice(0, -(pathBelow(markup.baseUrl, moved.url)?.length ?? 0));
      const written = markup.baseHref === null ? 'there is no <base href>' : `it has <base href="${markup.baseHref}">`;
      const astray = missingUrls(site).filter((url) => pathBelow(markup.baseUrl, url) !== null);
      return [
        { cause: 'wrong-base', seen: `${written}, and needs <base href="${actual}">`, stopsBoot: true },
        ...astray.map((url): Hit<'wrong-base'> => ({ cause: 'wrong-base', url, seen: 'not found there' })),
      ];
    }
    const refused = cold?.messages.some(({ text }) => isOutsideBaseMessage(text));
    return refused
      ? [
          {
            cause: 'outside-base',
            seen: `${pathOf(markup.url)} is not below ${pathOf(markup.baseUrl)}`,
            stopsBoot: true,
          },
        ]
      : [];
  },
});
