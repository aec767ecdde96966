import { noteOnRoot } from '../host/folder.js';
import { hostFolder, type ServedFolder } from '../host/serve.js';
import type { WorkControls } from '../model/progress.js';
import type { OpenTarget, Target } from '../model/target.js';
import { originOf, routeUrl } from '../util/url.js';
import { accessTo } from './access.js';
import { extensionIn, onlyCheckAndMeasure } from './extension.js';
import { prepareTarget } from './prepare.js';
import { isWebView } from './web-view.js';

/** The address under which bootlens's own browser visits a page of a served folder. */
export const visitedUrlOf = ({ standIn, url }: ServedFolder, page = url): string =>
  standIn ? standIn.origin + page.slice(originOf(url).length) : page;

/** An extension has an address only once a browser has loaded it. This one stands for it until then. */
const UNLOADED_EXTENSION = 'chrome-extension://not-loaded/';

interface Accepts {
  /** Without this, an extension is refused. */
  extension?: boolean;
}

/** Gives a target a URL, by publishing, starting or hosting it as need be. */
export async function openTarget(
  target: Target,
  controls: WorkControls,
  accepts: Accepts = {},
): Promise<OpenTarget & { close: () => Promise<void> }> {
  const { name, settings } = target;
  const at = (url: string) =>
    settings.entryRoute ? routeUrl(settings.entryRoute, { finalUrl: url, document: { baseUri: url } }) : url;
  if (isWebView(settings)) throw onlyCheckAndMeasure(name, 'a web view');
  const prepared = await prepareTarget(target, controls);
  if ('url' in prepared)
    return { ...prepared, name, settings, url: at(prepared.url), access: accessTo(prepared.url, settings) };
  const extension = await extensionIn(prepared.folder);
  if (extension && accepts.extension)
    return {
      ...prepared,
      name,
      settings,
      extension,
      folder: extension.folder,
      url: UNLOADED_EXTENSION,
      access: accessTo(UNLOADED_EXTENSION, settings),
    };
  if (extension) {
    await prepared.close();
    throw onlyCheckAndMeasure(name, 'a browser extension');
  }
  const {
    served,
    name: hostPreset,
    hosting,
    notes,
  } = await hostFolder(prepared.folder, { ...settings, draft: target.draft }).catch((error: unknown) =>
    prepared.close().then(() => Promise.reject(error as Error)),
  );
  return {
    ...prepared,
    name,
    settings,
    url: at(visitedUrlOf(served)),
    folder: served.root,
    hostPreset,
    hosting,
    notes: [...prepared.notes, ...noteOnRoot(prepared.folder, served.root), ...notes],
    proxyPaths: served.proxyPaths,
    access: { ...accessTo(visitedUrlOf(served), settings), standIn: served.standIn },
    close: () => served.close().finally(prepared.close),
  };
}

export async function withOpenTarget<T>(
  target: Target,
  controls: WorkControls,
  use: (open: OpenTarget) => Promise<T>,
  accepts?: Accepts,
): Promise<T> {
  const open = await openTarget(target, controls, accepts);
  return use(open).finally(open.close);
}
