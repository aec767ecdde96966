import { accessTo } from '../config/access.js';
import { openSession } from '../engines/open-session.js';
import type { SiteSubject, Subject, SubjectPage } from '../gather/subject.js';
import { hostFolder, type ServedFolder } from '../hosts/serve.js';
import { noteOnRoot } from '../hosts/serving/folder.js';
import type { WorkControls } from '../model/progress.js';
import type { Target } from '../model/target.js';
import { originOf, routeUrl } from '../util/url.js';
import { extensionIn } from './extension-manifest.js';
import { extensionSubject } from './extension.js';
import { refuseExtension, refuseWebView } from './only-sites.js';
import { fromPrepared, type Prepared } from './prepare.js';
import { webViewSubject } from './web-view.js';

/** The address under which bootlens's own browser visits a page of a served folder. */
export const visitedUrlOf = ({ standIn, url }: ServedFolder, page = url): string =>
  standIn ? standIn.origin + page.slice(originOf(url).length) : page;

/** A page on a web server, which is visited in a browser that bootlens starts. */
export const pageAt = (
  url: string,
  { name, settings }: Pick<Target, 'name' | 'settings'>,
  access = accessTo(url, settings),
): SubjectPage => ({ name, settings, url, access, openSession });

/** Gives a prepared target its URL. A folder is served for that. */
async function siteSubject({ name, settings, draft }: Target, prepared: Prepared): Promise<SiteSubject> {
  const { entryRoute } = settings;
  const siteAt = (url: string): SiteSubject => ({
    ...prepared,
    ...pageAt(url, { name, settings }),
    kind: 'site',
    ...(entryRoute && { url: routeUrl(entryRoute, { finalUrl: url, document: { baseUri: url } }) }),
  });
  if ('url' in prepared) return siteAt(prepared.url);

  const { served, name: hostPreset, hosting, notes } = await hostFolder(prepared.folder, { ...settings, draft });
  const site = siteAt(visitedUrlOf(served));
  return {
    ...site,
    folder: served.root,
    hostPreset,
    hosting,
    notes: [...prepared.notes, ...noteOnRoot(prepared.folder, served.root), ...notes],
    proxyPaths: served.proxyPaths,
    access: { ...site.access, standIn: served.standIn },
    close: () => served.close().finally(prepared.close),
  };
}

/** Opens a target that a web server delivers, by publishing, starting or serving it as need be. Any other is refused. */
export function openSite(target: Target, controls: WorkControls): Promise<SiteSubject> {
  refuseWebView(target);
  return fromPrepared(target, controls, async (prepared) => {
    if ('folder' in prepared) await refuseExtension(prepared.folder, target.name);
    return siteSubject(target, prepared);
  });
}

/** Lends the subject that a target names, of any kind. */
export async function withSubject<T>(
  target: Target,
  controls: WorkControls,
  use: (subject: Subject) => Promise<T>,
): Promise<T> {
  const subject =
    'webView' in target
      ? webViewSubject(target, controls)
      : await fromPrepared<Subject>(target, controls, async (prepared) => {
          const extension = 'folder' in prepared && (await extensionIn(prepared.folder));
          return extension ? extensionSubject(target, extension, prepared, controls) : siteSubject(target, prepared);
        });
  return use(subject).finally(() => subject.close());
}
