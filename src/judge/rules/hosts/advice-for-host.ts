import { withoutFingerprint } from '../../../dotnet/names.js';
import { isServerRendered } from '../../../dotnet/project-files.js';
import { addressOf } from '../../../model/evidence/files.js';
import type { Changes } from '../../../hosts/config/changes.js';
import { assetFoldersOf, BOOT_TYPES, layoutOf } from '../../../hosts/config/layout.js';
import type { AppLayout, Place } from '../../../model/hosting.js';
import type { Site } from '../../../model/run.js';
import { extensionOf, pathBelow, pathOf } from '../../../util/url.js';
import type { Advice, Case, CauseText } from '../rule.js';
import { hosts, type HostName } from '../../../hosts/recognise.js';
import type { Topic } from '../../../hosts/config/remedy.js';

/** The app's layout, as far as the files that it declares show it. */
function layoutSeenIn(site: Site): AppLayout {
  const baseUrl = new URL('.', site.markup?.baseUrl ?? site.url).href;
  const files = site.files.flatMap((file) => {
    const path = pathBelow(baseUrl, addressOf(file));
    if (!path) return [];
    const plain = file.versioned ? file.name : withoutFingerprint(path, file.answers[0]?.body?.hashes[0]);
    return [{ path, plain }];
  });
  return layoutOf(pathOf(baseUrl), files, site.folder !== undefined && !isServerRendered(site.app));
}

/** What a topic's remedy changes. `paths` are those of the finding's files. */
export function changesFor(topic: Topic, layout: AppLayout, paths: string[]): Changes {
  const types = Object.entries(BOOT_TYPES).filter(([extension]) =>
    paths.some((path) => extensionOf(path) === extension),
  );
  const stale = paths.filter((path) => path.endsWith('/') || layout.stable.includes(path));
  const byTopic: Partial<Record<Topic, Omit<Changes, 'layout'>>> = {
    caching: { immutable: layout.fingerprinted, revalidate: true, stale },
    types: { types: types.length > 0 ? Object.fromEntries(types) : BOOT_TYPES },
    fallback: { fallback: true },
    'missing-files': { unguarded: assetFoldersOf(layout) },
    compression: { compression: true },
    isolation: { isolation: true },
  };
  return { layout, ...byTopic[topic] };
}

/**
 * The one thing to do in this case: the cause's own advice for it, or else its general fix as this host does it.
 * `diverting` is the line of the host's config that keeps a request from its file.
 */
export function adviceFor(text: CauseText, found: Case & { host: HostName | undefined }, diverting?: Place): Advice {
  if (diverting && text.remedy !== 'fallback' && text.remedy !== 'anonymous')
    return {
      fix: `Change the rule on line ${diverting.line} of ${diverting.file}, so that it lets this request reach its file.`,
    };
  const host = found.host && hosts[found.host];
  const listed = text.remedy && host?.remedies[text.remedy];
  const remedy = listed?.choose?.(found) ?? listed;
  const advice = text.advise?.(found);
  if (advice) return typeof advice === 'string' ? { fix: advice } : advice;
  if (!host || !remedy || !text.remedy) return text;
  const changes = changesFor(text.remedy, layoutSeenIn(found.site), found.urls.map(pathOf));
  // The host's default needs one setting for all files. Only a rule of the user's own needs one for each.
  if (host.cachesByDefault && !found.facts.config) changes.stale = [];
  const snippet = remedy.write?.(changes) ?? remedy.snippet ?? text.snippet;
  const merge = remedy.write && found.site.hosting ? ' "bootlens fix" writes this for you.' : '';
  const how = `On ${host.label}, ${remedy.how}`;
  // These hosts set a header by the request's path, whatever they then answer with.
  const isRisky = text.remedy === 'caching' && found.site.missingFile?.isPage && host.setsHeadersByPath;
  const first = isRisky
    ? 'First follow cache/missing-file, or browsers will keep the page for a year under the name of a missing file. '
    : '';
  return { fix: first + (remedy.alone ? how : `${text.fix}${merge} ${how}`), snippet: snippet?.trimEnd() };
}
