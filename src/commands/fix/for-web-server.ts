// "fix" for nginx, Apache and Caddy, of whose config bootlens owns one marked block.
import type { Changes } from '../../hosts/config/changes.js';
import { assetFoldersOf, BOOT_TYPES } from '../../hosts/config/layout.js';
import { aroundBlock, besideUsersLines, BLOCK_END, withBlockIn } from '../../hosts/config/marked-block.js';
import { forwardingHost } from '../../hosts/serving/forwarding-host.js';
import { installedServer, ServerStartError, withWebServer } from '../../hosts/serving/installed-server.js';
import { type WebServerName, webServers } from '../../hosts/web-servers.js';
import type { ConfigFile } from '../../model/hosting.js';
import type { WorkControls } from '../../model/progress.js';
import type { Run } from '../../model/run.js';
import { BootlensError } from '../../util/errors.js';
import { ask } from './answers.js';
import { compareHosts, describeUnmeant } from './differences.js';
import type { AppOnDisk } from './needed-changes.js';
import type { CheckUnder, Proposal } from './outcome.js';

interface WebServerSite extends WorkControls {
  host: WebServerName;
  root: string;
  app: AppOnDisk;
  /** The file that --write names, as it is. */
  file?: ConfigFile;
}

function changesFor({ host, app: { layout, paths, hasRoutes } }: WebServerSite, { findings }: Run): Changes {
  // nginx has known .wasm since 1.21, and warns of a type that it is given twice.
  const hasModules = paths.some((path) => path.endsWith('.mjs'));
  return {
    layout,
    immutable: layout.fingerprinted,
    revalidate: true,
    types: host !== 'nginx' ? BOOT_TYPES : hasModules ? { '.mjs': 'text/javascript' } : undefined,
    fallback: hasRoutes,
    unguarded: assetFoldersOf(layout),
    compression: true,
    isolation: findings.some(({ cause }) => cause === 'not-isolated'),
  };
}

/** Runs the installed server with and without the block, compares its answers, and checks the app on it. */
async function checkOnRealServer(
  { host: name, root, app, onNote }: WebServerSite,
  program: string,
  changes: Changes,
  check: CheckUnder,
): Promise<Run> {
  const { layout } = app;
  const server = { server: webServers[name], program, root, base: layout.base, onNote };
  const refused = (error: unknown) =>
    Promise.reject(
      error instanceof ServerStartError
        ? new BootlensError(`Nothing was written, since ${name} refuses the block: ${error.message}`)
        : (error as Error),
    );
  return withWebServer({ ...server, block: '' }, async (bare) => {
    // A server that can't read bootlens's temporary folder would make the block look like the cause.
    const { status } = await ask(forwardingHost(bare), { path: layout.base, isNavigation: true });
    if (status !== 200)
      throw new ServerStartError(`it answers HTTP ${status} for the app's copy in the temporary folder`);
    return withWebServer({ ...server, block: webServers[name].block(changes) }, async (servedAt) => {
      const { unmeant } = await compareHosts(
        [forwardingHost(bare), forwardingHost(servedAt)],
        { layout, paths: app.paths, texts: [] },
        { changes },
      );
      if (unmeant)
        throw new BootlensError(
          `Nothing was written, since the block would also change an answer that it is not meant to change:\n  ${describeUnmeant(unmeant)}`,
        );
      return check({ servedAt }, 'after');
    }).catch(refused);
  });
}

export async function proposeForWebServer(site: WebServerSite, check: CheckUnder): Promise<Proposal> {
  const { host, file, app } = site;
  if (file && !aroundBlock(file.text))
    throw new BootlensError(
      `bootlens did not write ${file.path}, and can't tell where its block should go. Put the lines "# BEGIN bootlens" and "${BLOCK_END}" there, once, or write the block to a file of its own and include that.`,
    );
  const before = await check({}, 'before');
  const whole = changesFor(site, before);
  const { changes, theirs } = besideUsersLines(host, file?.text ?? '', whole);
  const text = withBlockIn(file?.text ?? '', webServers[host].block(changes)) ?? '';

  const program = installedServer(webServers[host]);
  let whyModelled = `${host} is not installed here`;
  const real =
    program &&
    (await checkOnRealServer(site, program, whole, check).catch((error: unknown) => {
      if (!(error instanceof ServerStartError)) throw error;
      whyModelled = `${program} could not be used (${error.message})`;
    }));
  return {
    before,
    after: real || (await check({ blockFor: app.layout }, 'after')),
    edits: file && file.text !== text ? [{ before: file, after: { ...file, text } }] : [],
    unwritten: [],
    block: file ? undefined : text,
    remarks: [
      ...theirs.map(
        (line) =>
          `Your line "${line}" stays, so the block leaves out its own lines for that. They were in it for the check.`,
      ),
      ...(host === 'nginx'
        ? [
            'nginx caches fingerprinted files for good only if "root" stands in the server block itself. Behind proxy_pass, they keep the headers of the server behind it.',
          ]
        : []),
      real
        ? `"After" was checked on ${program}, with this block in a config of bootlens's own. The rest of your config was not run.`
        : `"After" was only modelled, since ${whyModelled}. Neither the block nor your own config was run.`,
    ],
  };
}
