// Works out a vendor's new config, and holds it to the guarantees of "fix". No browser is needed for that.
import { mkdir, mkdtemp, realpath, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type Changes, Untouchable } from '../../hosts/config/changes.js';
import { sampleOf, starred } from '../../hosts/config/layout.js';
import { folderHost, vendors } from '../../hosts/folder-host.js';
import { WEB_CONFIG } from '../../hosts/iis/xml.js';
import { matchPattern } from '../../hosts/rule-files/path-patterns.js';
import { pathsIn } from '../../hosts/serving/folder.js';
import { SHORT_LIFETIME_SECONDS } from '../../model/evidence/freshness.js';
import type { Finding } from '../../model/finding.js';
import type { ConfigFile, Glob, HostDraft, Place, Remark } from '../../model/hosting.js';
import { BootlensError } from '../../util/errors.js';
import { firstFew } from '../../util/format.js';
import { isHttp } from '../../util/url.js';
import { ask, isPage, lifetimeOf } from './answers.js';
import { compareHosts, describeReplacements, describeUnmeant } from './differences.js';
import { neededChanges } from './needed-changes.js';
import { type PolicyFault, snippetsFor, topOf, type VendorSite, withChanges } from './proposal.js';
import { DEEP_LINK, visitorsOf } from './questions.js';

export interface Plan {
  /** All of the host's files, changed or not. */
  files: ConfigFile[];
  /** What the user should know: the values of theirs that give way, and what was left out. */
  remarks: string[];
}

/** How the host is to be served with these files. `scratch` is an empty folder for those that it serves and does not read. */
export async function draftOf(site: VendorSite, files: ConfigFile[], scratch: string): Promise<HostDraft> {
  const pages = files.filter(({ name }) => !vendors[site.host].configNames.includes(name));
  if (pages.length === 0) return { files };
  const overlay = await realpath(await mkdtemp(join(scratch, 'overlay-')));
  for (const { name, text } of pages) {
    await mkdir(dirname(join(overlay, name)), { recursive: true });
    await writeFile(join(overlay, name), text);
  }
  return { files, overlay };
}

/** The construct that the model lacks, and that may already do what a change is for. */
function unmodelledBehind({ layout, fallback }: Changes, remarks: Remark[]): Remark | undefined {
  const route = layout.base + DEEP_LINK;
  return remarks.find(({ kind, file, pattern, text }) => {
    if (kind !== 'not-modelled') return false;
    if (file === '_worker.js') return true;
    if (file === WEB_CONFIG) return fallback && /^the rule |httpErrors|handlers|httpRedirect/.test(text);
    return fallback && !!pattern && !isHttp(pattern) && !!matchPattern(pattern, route, 'netlify');
  });
}

function refusal(site: VendorSite, changes: Changes, { file, line }: Place, reason: string): BootlensError {
  return new BootlensError(
    `Nothing was written. ${file}, line ${line}, has something that bootlens does not understand, where it would have to change the config: ${reason}. Add this by hand, where it fits:\n\n${snippetsFor(site, changes)}`,
  );
}

/** The host's files with all that the findings and the host's own answers call for. Throws if that would do harm. */
export async function planFor(
  site: VendorSite,
  files: ConfigFile[],
  { findings = [], policy, scratch }: { findings?: Finding[]; policy?: PolicyFault; scratch: string },
): Promise<Plan> {
  const { host, root, app } = site;
  const { layout } = app;
  const hostUnder = async (drafted: ConfigFile[]) =>
    folderHost(root, encodeURI(layout.base), { host, draft: await draftOf(site, drafted, scratch) });
  const current = await hostUnder(files);
  const rejection = current.hosting.remarks.find(({ kind }) => kind === 'rejected');
  if (rejection)
    throw new BootlensError(
      `The host refuses ${rejection.file}, line ${rejection.line}: ${rejection.text}. Correct that first: nothing can be merged into it.`,
    );
  const texts = files.map(({ text }) => text);
  const visitors = visitorsOf(texts);
  const lacking = await neededChanges(current.host, app, findings, visitors);
  const isFallbackTooWide = !!lacking.fallback && !!vendors[host].hasSiteWideFallback && layout.base !== '/';
  const needed = { ...lacking, fallback: lacking.fallback && !isFallbackTooWide };

  function merged(changes: Changes): ConfigFile[] {
    try {
      return withChanges(site, files, changes, policy);
    } catch (error) {
      throw error instanceof Untouchable ? refusal(site, changes, error.place, error.message) : error;
    }
  }
  const isUnchanged = (next: ConfigFile[]) =>
    next.every(({ name, text }) => files.find((file) => file.name === name)?.text === text);
  const unmodelled = unmodelledBehind(needed, current.hosting.remarks);
  if (unmodelled && !isUnchanged(merged(needed))) throw refusal(site, needed, unmodelled, unmodelled.text);

  // Most hosts set a header by the request's path. So where a missing file would still get the page, no lifetime is set.
  const tried = await hostUnder(merged(needed));
  const unsafe: Glob[] = [];
  for (const glob of needed.immutable ?? []) {
    const answers = await Promise.all(visitors.map((roles) => ask(tried.host, { path: sampleOf(glob), roles })));
    if (answers.some((answer) => isPage(answer) || lifetimeOf(answer) > SHORT_LIFETIME_SECONDS)) unsafe.push(glob);
  }
  const changes = { ...needed, immutable: needed.immutable?.filter((glob) => !unsafe.includes(glob)) };
  const leftOut = `${firstFew(unsafe.map(starred))} will not be cached for good: the host would answer a missing file of that name with the page, and browsers would keep it.`;
  const next = merged(changes);
  const tooWide = `No fallback was added, so a route of the app gives 404 on a reload. This host has one fallback for the whole site, which would also answer for addresses outside ${layout.base}. If you want that, "bootlens check --route" prints it.`;
  const remarks = [...(unsafe.length > 0 ? [leftOut] : []), ...(isFallbackTooWide ? [tooWide] : [])];
  if (isUnchanged(next)) return { files, remarks };

  const after = await hostUnder(next);
  const countOf = (all: Remark[]) => all.filter(({ kind }) => kind !== 'not-modelled').length;
  const fault = after.hosting.remarks.findLast(({ kind }) => kind !== 'not-modelled');
  if (fault && countOf(after.hosting.remarks) > countOf(current.hosting.remarks))
    throw new BootlensError(
      `Nothing was written, since the host would not take the new ${fault.file}: ${fault.text}. Add this by hand, where it fits:\n\n${snippetsFor(site, changes)}`,
    );

  const top = topOf(site);
  // A host serves none of its config files, so it treats a request for one like one for a route.
  const served = (await pathsIn(top)).filter((path) => !vendors[host].configNames.includes(path));
  const paths = served.map((path) => (top === root ? layout.base : '/') + path);
  const { meant, unmeant } = await compareHosts(
    [current.host, after.host],
    { layout, paths, texts },
    { changes, repairsPolicy: !!policy },
  );
  if (unmeant)
    throw new BootlensError(
      `Nothing was written, since the new config would also change an answer that it is not meant to change:\n  ${describeUnmeant(unmeant)}\n\nAdd this by hand, where it fits:\n\n${snippetsFor(site, changes)}`,
    );
  return { files: next, remarks: [...describeReplacements(meant, paths), ...remarks] };
}
