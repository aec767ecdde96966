// Runs an installed nginx, Apache or Caddy on loopback, over a copy of an app, with a config of bootlens's own.
import { existsSync } from 'node:fs';
import { chmod, cp, readdir } from 'node:fs/promises';
import { connect } from 'node:net';
import { basename, delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WorkControls } from '../../model/progress.js';
import { freePort } from '../../system/processes/free-port.js';
import { type ProcessTree, startTree } from '../../system/processes/process-tree.js';
import { createTemporaryFolder, removeTemporaryFolder } from '../../system/processes/temporary-folder.js';
import { messageOf } from '../../util/errors.js';
import { firstLine } from '../../util/format.js';
import type { Changes } from '../config/changes.js';
import type { Preset } from './presets.js';

const START_MS = 20_000;

export interface WebServer {
  /** The names under which it is installed. */
  programs: string[];
  /** How it treats a folder with no more config than that. */
  preset: Preset;
  /** The lines that make the changes, for the user's own config. */
  block: (changes: Changes) => string;
  /** Writes a config with a block in it, and gives the arguments that start the server on that. */
  configure(setup: ServerSetup): Promise<string[]>;
}

export function installedServer({ programs }: WebServer): string | undefined {
  // A user's PATH often lacks the folders that hold servers.
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), '/usr/sbin', '/usr/local/sbin'];
  const files = programs.map((program) => (process.platform === 'win32' ? `${program}.exe` : program));
  return folders.flatMap((folder) => files.map((file) => join(folder, file))).find(existsSync);
}

export interface ServerSetup {
  program: string;
  /** The server's own folder, with forward slashes. The site is in `site` below it. */
  home: string;
  base: string;
  port: number;
  block: string;
}

const isListening = (port: number): Promise<boolean> =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => (socket.destroy(), resolve(true))).on('error', () =>
      resolve(false),
    );
  });

export class ServerStartError extends Error {}

/** Copies the app, so that no file of the user's is touched and the server's own user may read it. Their .htaccess files stay behind. */
async function copySite(root: string, home: string, base: string): Promise<void> {
  await cp(root, `${home}/site${base}`, {
    recursive: true,
    dereference: true,
    filter: (path) => basename(path) !== '.htaccess',
  });
  for (const path of ['', ...(await readdir(home, { recursive: true }))]) await chmod(join(home, path), 0o755);
}

/** Lends the origin of a server that serves `root` at `base`, with `block` in its config and little else. */
export async function withWebServer<T>(
  {
    server,
    program,
    root,
    base,
    block,
    onNote,
  }: { server: WebServer; program: string; root: string; base: string; block: string } & WorkControls,
  use: (origin: string) => Promise<T>,
): Promise<T> {
  const home = (await createTemporaryFolder()).replaceAll('\\', '/');
  let tree: ProcessTree | undefined;
  try {
    const port = await freePort();
    const args = await copySite(root, home, base)
      .then(() => server.configure({ program, home, base, port, block }))
      .catch((error: unknown) => Promise.reject(new ServerStartError(firstLine(messageOf(error)))));
    tree = startTree({
      run: [program, ...args],
      cwd: home,
      env: { HOME: home, XDG_DATA_HOME: home, XDG_CONFIG_HOME: home },
    });
    for (const deadline = performance.now() + START_MS; !(await isListening(port)); await sleep(25))
      if (tree.exitCode !== undefined || performance.now() > deadline)
        throw new ServerStartError(tree.lines.at(-1)?.text ?? 'it did not listen');
    return await use(`http://127.0.0.1:${port}`);
  } finally {
    await tree?.stop();
    await removeTemporaryFolder(home, onNote);
  }
}
