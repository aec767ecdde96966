import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { SubjectPage } from '../gather/subject.js';
import { basePathOf, pageIn, webRootOf } from '../hosts/serving/folder.js';
import { originNamedBy } from '../hosts/serving/stand-in.js';
import type { WorkControls } from '../model/progress.js';
import type { Target } from '../model/target.js';
import { TargetError } from '../util/errors.js';
import { isLoopback } from '../util/url.js';
import { accessTo } from '../config/access.js';
import { refuseExtension, type SiteTarget } from './only-sites.js';
import { webProjectsAt } from './projects/find.js';
import { publishProject } from './projects/publish.js';
import { publishedAppIn } from './server/published-app.js';
import { type ServerPlan, startApp, startCommand, StartError } from './server/start.js';

/** What a target has become: a server that runs, or else files for bootlens to serve. */
export type Prepared = Pick<SubjectPage, 'project' | 'server'> & { notes: string[]; close: () => Promise<void> } & (
    { url: string } | { folder: string }
  );

async function onlyProjectAt(folder: string): Promise<string | undefined> {
  const projects = await webProjectsAt(folder);
  if (projects?.length === 0)
    throw new TargetError(
      `${folder} holds no Blazor or wasmbrowser project. Name the project, or its published folder.`,
    );
  if (projects && projects.length > 1)
    throw new TargetError(
      `${folder} holds several web projects. Name one of them:\n${projects.map((path) => `  ${path}`).join('\n')}`,
    );
  return projects?.[0];
}

/** Starts the app in a publish folder, unless it has none, or the options ask for its files to be served. */
async function fromFolder(folder: string, plan: ServerPlan, step: (text: string) => void): Promise<Prepared> {
  const { host, base, proxyPaths = {} } = plan.settings;
  const app = await publishedAppIn(folder);
  const root = app && (await webRootOf(folder).catch(() => undefined));
  const asFiles = { folder, notes: [], close: () => Promise.resolve() };
  const wantsFiles = host !== undefined || Object.keys(proxyPaths).length > 0;
  if (!app) return asFiles;
  if (!root && wantsFiles)
    throw new TargetError(
      `${folder} renders its pages itself, so it is started and not served as files. Leave out --host and --proxy-path.`,
    );
  // Only bootlens's own server can stand in for a host that <base href> names, or move the app to another path.
  if (root && (wantsFiles || base !== undefined || originNamedBy(await pageIn(root)))) return asFiles;
  try {
    const path = root ? await basePathOf(root, undefined) : await basePathOf(folder, base ?? '/');
    step('starting the server');
    const { url, note, evidence, stop } = await startApp(app, plan);
    return { url: new URL(path, url).href, server: evidence, notes: [note], close: stop };
  } catch (error) {
    if (!root || !(error instanceof StartError)) throw error;
    return { ...asFiles, server: () => error.evidence };
  }
}

/** Publishes a target that is a project, and starts one that is a server. */
export async function prepareTarget(
  target: SiteTarget,
  { signal, onProgress, onNote }: WorkControls,
): Promise<Prepared> {
  const { name, settings } = target;
  const url = 'url' in target ? target.url : undefined;
  const plan = { name, settings, signal, url, access: accessTo(url ?? '', settings) };
  const step = (text: string) => onProgress?.({ target: name, step: text });
  const command = typeof settings.serve === 'object' ? settings.serve.command : settings.serve;
  // A command in a shared config must not be run for the production site.
  if (command !== undefined && (url === undefined || isLoopback(new URL(url).hostname))) {
    const folder = 'folder' in target ? target.folder : '.';
    const stats = await stat(folder).catch(() => undefined);
    if (!stats) throw new TargetError(`${folder} does not exist, so the --serve command can't be started there.`);
    step('starting the server');
    const path = await basePathOf(folder, settings.base ?? '/');
    const server = await startCommand(command, stats.isFile() ? dirname(folder) : folder, plan);
    const page = url ?? new URL(path, server.url).href;
    return { url: page, server: server.evidence, notes: [server.note], close: server.stop };
  }
  if ('url' in target) return { url: target.url, notes: [], close: () => Promise.resolve() };

  const project = await onlyProjectAt(target.folder);
  if (project === undefined) return fromFolder(target.folder, plan, step);
  const published = await publishProject(project, plan.access, step, { signal, onNote });
  try {
    const prepared = await fromFolder(published.folder, plan, step);
    const notes = [`bootlens published ${project} in Release, to a temporary folder.`, ...prepared.notes];
    return { ...prepared, project, notes, close: () => prepared.close().finally(published.remove) };
  } catch (error) {
    await published.remove();
    throw error;
  }
}

/** Makes something of a prepared target, which is then to close it. If that fails, the target is closed here. */
export async function fromPrepared<T>(
  target: SiteTarget,
  controls: WorkControls,
  make: (prepared: Prepared) => Promise<T>,
): Promise<T> {
  const prepared = await prepareTarget(target, controls);
  return make(prepared).catch(async (error: unknown) => {
    await prepared.close();
    throw error;
  });
}

/** Lends a target's publish folder: the one that was named, or a temporary one for a project. */
export async function withPublishedFolder<T>(
  { name, folder, settings }: Extract<Target, { folder: string }>,
  { signal, onProgress, onNote }: WorkControls,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const project = await onlyProjectAt(folder);
  const useSite = (root: string) => refuseExtension(root).then(() => use(root));
  if (project === undefined) return useSite(folder);
  const published = await publishProject(
    project,
    accessTo('', settings),
    (step) => onProgress?.({ target: name, step }),
    { signal, onNote },
  );
  return useSite(published.folder).finally(published.remove);
}
