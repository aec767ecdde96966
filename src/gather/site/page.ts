import { readMarkup } from '../../dotnet/markup.js';
import { documentOf } from '../../model/evidence/requests.js';
import type { Markup } from '../../model/site.js';
import type { LoadedText, Visit } from '../../model/visit.js';
import { decodeText } from '../../util/decode-text.js';

/** The markup of the page that the visit booted on. If it did not boot, that of the page that it ended on. */
export function markupOf(url: string, texts: LoadedText[], visit: Visit | undefined): Markup {
  const page = texts.findLast(({ type }) => type === 'document');
  return readMarkup(
    decodeText(page?.body ?? Buffer.alloc(0)),
    page?.url ?? (visit && documentOf(visit)?.url) ?? url,
    visit?.document.baseUri,
  );
}
