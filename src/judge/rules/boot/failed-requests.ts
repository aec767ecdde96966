import { didNotLoad } from '../../../dotnet/loads.js';
import { isLoaderUrl } from '../../../dotnet/names.js';
import { isMissing } from '../../../model/evidence/files.js';
import type { Site } from '../../../model/run.js';
import type { Markup } from '../../../model/site.js';
import type { Visit } from '../../../model/visit.js';
import { unique } from '../../../util/lists.js';
import { resolveUrl } from '../../../util/url.js';

export const failedLoaderUrls = (visit: Visit | undefined): string[] =>
  unique(
    visit?.requests
      .filter((request) => request.by === 'page' && isLoaderUrl(request.url) && didNotLoad(request))
      .map(({ url }) => url),
  );

/** Whatever the sweep or the first visit found missing. */
export const missingUrls = ({ files, visits }: Site): string[] =>
  unique(
    [
      ...files.filter(isMissing),
      ...(visits[0]?.requests.filter((request) => request.type !== 'document' && didNotLoad(request)) ?? []),
    ].map(({ url }) => url),
  );

/** Where a script sets <base href>, the browser's look-ahead first asks for the page's files at these wrong places. */
export const lookAheadGuesses = (markup: Markup | null, home: string): string[] =>
  markup?.references.flatMap(({ written, url }) =>
    [home, resolveUrl(markup.baseHref ?? '', home) ?? home]
      .flatMap((base) => resolveUrl(written, base) ?? [])
      .filter((guess) => guess !== url),
  ) ?? [];
