import { openSession } from '../engines/open-session.js';
import type { Session } from '../gather/session.js';
import { folderSource } from '../gather/sources/folder-source.js';
import type { EmbeddedSubject, Visitable } from '../gather/subject.js';
import type { Extension } from '../model/embedded.js';
import { isMissing } from '../model/evidence/files.js';
import { redact } from '../model/evidence/redact.js';
import type { WorkControls } from '../model/progress.js';
import type { SweptSite } from '../model/run.js';
import type { Target } from '../model/target.js';
import { TargetError } from '../util/errors.js';
import { firstLine } from '../util/format.js';
import { pathOf, resolveUrl } from '../util/url.js';
import { accessTo } from '../config/access.js';
import { withoutSiteOptions } from './left-out.js';
import type { Prepared } from './prepare.js';

/** An extension gets its address from the browser that loads it. The files of one that was not loaded are listed under this. */
const NOT_LOADED = 'chrome-extension://not-loaded/';

const runningIn = (session: Session | undefined) =>
  session?.extension && 'baseUrl' in session.extension ? session.extension : undefined;

export const noPagesIn = (name: string): string =>
  `The manifest of ${name} names no popup, options page, side panel or overridden page, so there is no boot to check.`;

/** An extension may have plain pages beside its app. Those are left out, unless they are all that it has. */
function withoutPlainPages(sites: SweptSite[], { onNote }: WorkControls): SweptSite[] {
  const isPlain = ({ app, visits: [cold], files }: SweptSite) =>
    app.kind === 'unknown' && (cold ? cold.boot.failure === 'no-app' : !files.some(isMissing));
  if (sites.every(isPlain)) return sites.slice(0, 1);
  for (const { url } of sites.filter(isPlain)) onNote?.(`${pathOf(url)} loads no .NET, so it was not judged.`);
  return sites.filter((site) => !isPlain(site));
}

/** Each page of an extension becomes a deployment of the run. */
export function extensionSubject(
  target: Target,
  extension: Extension,
  { project, notes, close }: Prepared,
  controls: WorkControls,
): EmbeddedSubject {
  const { folder, pages, policy } = extension;
  const { name } = target;
  const settings = withoutSiteOptions(target, controls);
  const access = accessTo(NOT_LOADED, target.settings);
  const visitable: Visitable = {
    name,
    settings,
    access,
    openSession: (setup) => openSession(setup, { extensionFolder: folder }),
  };
  return {
    ...visitable,
    kind: 'extension',
    close,
    pages(session) {
      const baseUrl = runningIn(session)?.baseUrl ?? NOT_LOADED;
      const refusal = session?.extension && 'refusal' in session.extension ? session.extension.refusal : undefined;
      // A refusal is about the whole extension, so it is told once.
      const chosen = refusal === undefined ? pages : [pages[0] ?? { role: 'manifest', path: 'manifest.json' }];
      return chosen.map(({ role, path }, index) => ({
        ...{ ...visitable, folder, project, notes },
        ...(index > 0 && { name: `${name} (${role})`, settings: { ...settings, journey: undefined } }),
        url: resolveUrl(`./${path}`, baseUrl) ?? baseUrl,
        files: folderSource(folder, baseUrl),
        extension: { role, policy, refusal },
      }));
    },
    async conclude(sites, session) {
      const running = runningIn(session);
      const [first, ...more] = withoutPlainPages(sites, controls);
      const errors = (await running?.workerErrors()) ?? [];
      if (!first?.extension)
        throw new TargetError(
          [noPagesIn(name), ...errors.map((text) => `  Its worker logged: ${firstLine(text)}`)].join('\n'),
        );
      const url = running && extension.worker !== undefined && resolveUrl(extension.worker, running.baseUrl);
      const worker = url ? redact({ url, errors }, [access]) : undefined;
      return [{ ...first, extension: { ...first.extension, worker } }, ...more];
    },
  };
}
