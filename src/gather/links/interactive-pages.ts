import { linksIn, readMarkup } from '../../dotnet/markup.js';
import { isWebAppScript } from '../../dotnet/names.js';
import { renderModeNames, renderModesIn } from '../../dotnet/render-modes.js';
import type { Identity } from '../../model/access.js';
import { ignoreTest } from '../../model/evidence/ignore.js';
import { followable } from '../../model/evidence/links.js';
import { isHtml } from '../../model/evidence/requests.js';
import { type RenderMode, renderModeSchema } from '../../model/site.js';
import { decodeText } from '../../util/decode-text.js';
import { pathOf } from '../../util/url.js';
import type { Gatherer } from '../gatherer.js';
import type { FileSource } from '../sources/file-source.js';
import { withHttpSource } from '../sources/http-source.js';
import type { SubjectPage } from '../subject.js';
import { followLinks } from './follow.js';

const MOST_PAGES = 40;

interface LinkedPage {
  url: string;
  /** Empty for a page that the server failed to render, which may have been the only one in its mode. */
  modes: RenderMode[];
}

/** Follows links from a static entry page, breadth first, and keeps each page that has a render mode not yet seen. */
async function search(
  source: FileSource,
  { url: entry, settings }: SubjectPage,
  preferred: string[],
): Promise<LinkedPage[] | undefined> {
  const first = await source.fetch({ url: entry, accept: 'br', isPage: true });
  const html = decodeText(first.bytes);
  const { baseUrl, url, references, renderModes } = readMarkup(html, first.answer.redirectedTo ?? entry);
  if (first.answer.status !== 200 || renderModes.length > 0 || !references.some((tag) => isWebAppScript(tag.url)))
    return undefined;

  const choose = (links: string[]) => followable(links, baseUrl, ignoreTest(settings));
  const found: LinkedPage[] = [];
  const hasMode = (mode: RenderMode) => found.some(({ modes }) => modes.includes(mode));
  await followLinks({
    from: [{ url, links: [...preferred.map((path) => new URL(path, url).href), ...linksIn(html, baseUrl)] }],
    seen: [url],
    choose,
    isEnough: (opened) => opened >= MOST_PAGES || renderModeSchema.options.every(hasMode),
    async open(link) {
      const { answer, bytes } = await source.fetch({ url: link, accept: 'br', isPage: true });
      if ((answer.status ?? 0) >= 500 && found.every(({ modes }) => modes.length > 0))
        found.push({ url: link, modes: [] });
      const [landed] = choose([answer.redirectedTo ?? link]);
      if (answer.status !== 200 || !landed || !isHtml(answer.headers)) return undefined;
      const modes = renderModesIn(decodeText(bytes));
      if (!modes.every(hasMode)) found.push({ url: landed, modes });
      return { url: landed, links: linksIn(decodeText(bytes), baseUrl) };
    },
  });
  return found;
}

export interface PageChoice {
  /** Take only one page, for a command that visits one address. */
  one?: boolean;
  /** Paths to try first, so that the sides of a comparison show the same page. */
  preferred?: string[];
  identity?: Identity;
}

/** The pages to visit in place of a Web App's static entry page. None if that page is not static, or leads to no other kind. */
export async function interactivePages(
  run: Gatherer,
  target: SubjectPage,
  { one, preferred = [], identity = {} }: PageChoice = {},
): Promise<SubjectPage[]> {
  const { name, settings, folder } = target;
  if (folder !== undefined || settings.entryRoute !== undefined || settings.ready !== undefined) return [];
  const found = await withHttpSource(target, identity, run.controls.signal, (source) =>
    search(source, target, preferred),
  );
  // WebAssembly comes first, since most rules are about it. A failing page comes before that, or one page alone would hide it.
  const rank = ({ modes }: LinkedPage) =>
    modes.length === 0 ? 0 : modes.includes('webassembly') ? 1 : modes.includes('auto') ? 2 : 3;
  const chosen = (found ?? []).sort((a, b) => rank(a) - rank(b)).slice(0, one ? 1 : undefined);
  if (chosen.length === 0) return [];
  const describe = ({ url, modes }: LinkedPage) =>
    `${pathOf(url)} (${modes.map((mode) => renderModeNames[mode]).join(' and ') || 'a server error'})`;
  run.note(
    `The entry page of ${name} is static, so bootlens followed its links, and chose ${chosen.map(describe).join(', ')}.`,
  );
  // What is asked of the site as a whole is done once, on the first page.
  const withoutExtras = {
    routes: undefined,
    crawl: undefined,
    journey: undefined,
    publish: undefined,
    lighthouse: undefined,
  };
  return chosen.map(({ url }, index) =>
    index === 0
      ? { ...target, url }
      : { ...target, url, name: `${name} (${pathOf(url)})`, settings: { ...settings, ...withoutExtras } },
  );
}
