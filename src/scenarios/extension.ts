// "check" and "measure" for a browser extension. Each of its pages becomes a deployment of the run.
import type { BrowserSession, LoadedExtension, VisitResult } from '../browser/session.js';
import { makeVisit } from '../browser/visit.js';
import type { FileSource } from '../collect/sources/file-source.js';
import { folderSource } from '../collect/sources/folder-source.js';
import { loadJourney } from '../config/user-modules.js';
import { isMissing } from '../evidence/files.js';
import { redact } from '../evidence/redact.js';
import type { Extension, ExtensionEvidence } from '../model/embedded.js';
import type { Site } from '../model/run.js';
import type { OpenTarget } from '../model/target.js';
import { RunBuilder } from '../run/run-builder.js';
import { withoutSiteOptions } from '../steps/left-out.js';
import { profilesOf } from '../steps/sampling.js';
import { BootlensError, TargetError } from '../util/errors.js';
import { firstLine } from '../util/format.js';
import { originOf, pathOf, resolveUrl } from '../util/url.js';

interface ExtensionPage {
  page: OpenTarget;
  evidence: ExtensionEvidence;
}

function pagesOf(
  run: RunBuilder,
  target: OpenTarget,
  extension: Extension,
  loaded: LoadedExtension | undefined,
): ExtensionPage[] {
  const settings = withoutSiteOptions(run, target);
  const baseUrl = loaded && 'baseUrl' in loaded ? loaded.baseUrl : target.url;
  const refusal = loaded && 'refusal' in loaded ? loaded.refusal : undefined;
  const { pages, policy } = extension;
  // A refusal is about the whole extension, so it is told once.
  const chosen = refusal === undefined ? pages : [pages[0] ?? { role: 'manifest', path: 'manifest.json' }];
  return chosen.map(({ role, path }, index) => ({
    page: {
      ...target,
      name: index === 0 ? target.name : `${target.name} (${role})`,
      url: resolveUrl(`./${path}`, baseUrl) ?? baseUrl,
      settings: index === 0 ? settings : { ...settings, journey: undefined },
    },
    evidence: { role, policy, refusal },
  }));
}

const noPages = ({ name }: OpenTarget): TargetError =>
  new TargetError(
    `The manifest of ${name} names no popup, options page, side panel or overridden page, so there is no boot to check.`,
  );

const sourceOf = ({ url }: OpenTarget, { folder }: Extension): FileSource => folderSource(folder, `${originOf(url)}/`);

/** An extension may have plain pages beside its app. Those are left out, unless they are all that it has. */
function withoutPlainPages(run: RunBuilder, sites: Site[]): Site[] {
  const isPlain = ({ app, visits: [cold], files }: Site) =>
    app.kind === 'unknown' && (cold ? cold.boot.failure === 'no-app' : !files.some(isMissing));
  if (sites.every(isPlain)) return sites.slice(0, 1);
  for (const { url } of sites.filter(isPlain)) run.note(`${pathOf(url)} loads no .NET, so it was not judged.`);
  return sites.filter((site) => !isPlain(site));
}

export async function checkExtension(run: RunBuilder, target: OpenTarget, extension: Extension): Promise<Site[]> {
  async function checkIn(session: BrowserSession | undefined): Promise<Site[]> {
    const loaded = session?.extension;
    const running = loaded && 'baseUrl' in loaded ? loaded : undefined;
    const sites: Site[] = [];
    for (const { page, evidence } of pagesOf(run, target, extension, loaded)) {
      const results: VisitResult[] = [];
      if (session && running) {
        run.step(page.name, `visit of the ${evidence.role} page`);
        const journey = await loadJourney(page.settings.journey);
        results.push(await makeVisit(session, { url: page.url, kind: 'cold', journey, signal: run.controls.signal }));
      }
      sites.push({ ...(await run.collect(page, { results, source: sourceOf(page, extension) })), extension: evidence });
    }
    const [first, ...more] = withoutPlainPages(run, sites);
    const errors = (await running?.workerErrors()) ?? [];
    if (!first?.extension)
      throw new TargetError(
        [noPages(target).message, ...errors.map((text) => `  Its worker logged: ${firstLine(text)}`)].join('\n'),
      );
    const url = running && extension.worker !== undefined && resolveUrl(extension.worker, running.baseUrl);
    const worker = url ? redact({ url, errors }, [target.access]) : undefined;
    return [{ ...first, extension: { ...first.extension, worker } }, ...more];
  }
  if (target.settings.browser !== false) return run.withSession(target, checkIn);
  run.note('No browser was used, so the extension was not loaded.');
  return checkIn(undefined);
}

/** Times the extension's first page that runs .NET. */
export async function measureExtension(
  run: RunBuilder,
  target: OpenTarget,
  extension: Extension,
  measurePage: (page: OpenTarget, source: FileSource) => Promise<Site>,
): Promise<Site> {
  if (profilesOf(target).some(({ down, up, latency }) => down + up + latency > 0))
    throw new BootlensError(
      'An extension is read from the disk, so there is no network to throttle. Use the profile "none", or one that sets "cpu" alone.',
    );
  const loaded = await run.withSession(target, (session) => Promise.resolve(session.extension));
  if (loaded && 'refusal' in loaded)
    throw new TargetError(`The browser refuses ${target.name}: ${loaded.refusal} "bootlens check" gives the fix.`);
  const pages = pagesOf(run, target, extension, loaded);
  for (const [index, { page, evidence }] of pages.entries()) {
    const site = await measurePage({ ...page, name: target.name }, sourceOf(page, extension));
    if (site.app.kind !== 'unknown' || index === pages.length - 1) return { ...site, extension: evidence };
  }
  throw noPages(target);
}
