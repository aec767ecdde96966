// What the cases share, to break a real app and to follow a fix on it.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../../fixtures/cache.js';
import { editText, missing, noWorker, page, setHeaders, startedWith } from '../../fixtures/faults.js';
import { LOADER_TAG } from '../../fixtures/real-apps.js';

export const PAGE = /^index\.html$/;
export const FOR_A_DAY = { 'cache-control': 'max-age=86400' };

/** The faults that are there until the fix is followed. */
export const until = (fix, ...faults) => (fix ? [] : faults);

export const inPage = (pattern, replacement) => editText(PAGE, (html) => html.replace(pattern, replacement));
export const policy = (value) => setHeaders(PAGE, { 'content-security-policy': value });

/** Has the startup app make a mistake, or follow the fix for it. */
export const mistake = (name, fix) =>
  editText(/^appsettings\.json$/, () => JSON.stringify({ Mistake: name, ...(fix && { Mended: 'yes' }) }));

/** Has the page start Blazor itself, with `options` as JavaScript. */
export const startedBy = (options) =>
  inPage(
    /(blazor\.webassembly[^"]*")><\/script>/,
    (_, tag) => `${tag} autostart="false"></script><script>Blazor.start(${options})</script>`,
  );

export const textOf = (root, name) => readFileSync(join(root, name), 'utf8');

/** Changes a published file alone, as a deploy step does. */
export const editOnDisk = (root, name, change) => writeFileSync(join(root, name), change(textOf(root, name)));

export const dropSiblings = (root, name) =>
  ['.br', '.gz'].forEach((suffix) => rmSync(join(root, name + suffix), { force: true }));

/** Changes a file as a new publish would: no stale sibling stays, and a service worker's list gets its hash. */
export function republish(root, name, change) {
  const hash = () => `sha256-${createHash('sha256').update(textOf(root, name)).digest('base64')}`;
  const old = hash();
  editOnDisk(root, name, change);
  dropSiblings(root, name);
  const list = 'service-worker-assets.js';
  if (!existsSync(join(root, list))) return;
  editOnDisk(root, list, (text) => text.replace(old, hash()));
  dropSiblings(root, list);
}

/** The source of a fixture app, which must hold the code that a fix prints. */
export const sourceOf = (path) => readFileSync(join(projectRoot, 'fixtures/apps', path), 'utf8');

export const SWEEP_ONLY = { browser: false };
export const WITHOUT_WORKER = [noWorker, missing(/service-worker/)];
export const withoutCors = (pattern) => setHeaders(pattern, { 'access-control-allow-origin': undefined });

/** Changes the answer for the addresses that start with `path`. The server takes any route for index.html. */
export const answering =
  (path, reply) =>
  (own, { request }) =>
    void (request.url.startsWith(path) && Object.assign(own, reply));

/** The page of a sample that leaves the start of Blazor to `script`. */
export const startingItself = (script = '') =>
  page({ scripts: LOADER_TAG.replace('>', ' autostart="false">') + script });

/** A `make` for the sample of a release, on the logging server. */
export const onSample =
  (release, faults, base) =>
  ({ site }) =>
    site(release, faults, base);

/** A `make` for one of our own apps, on the logging server. `app` is a name, or a name with a release and a build. */
export const onApp =
  (app, faults, base) =>
  ({ served }) =>
    served(app, faults, base);

/** A `make` for the team's app, with its back end on another server. */
export const onTeam =
  (setup) =>
  ({ deployed }) =>
    deployed(setup);

/** Picks the findings on the boot and the API. */
export const OF_THE_APP = / (api|boot|upgrade)\//;

/** The app leaves for `url` at its first render. */
export const leavingFor = (url) =>
  startedWith(
    '',
    `onload = () => new MutationObserver(() => (location.href = '${url}')).observe(document.body, { childList: true, subtree: true })`,
  );

export function removeFiles(folder, pattern) {
  for (const name of readdirSync(folder).filter((each) => pattern.test(each))) rmSync(join(folder, name));
}

/** The web.config that the SDK has published beside a wwwroot. */
export const sdkWebConfig = (root) => textOf(root, '../web.config').replace(/^\ufeff|\r/g, '');
