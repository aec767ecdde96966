// Runs an installed nginx, Apache or Caddy on loopback, over a copy of an app, with a config of bootlens's own.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chmod, cp, readdir, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { basename, delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { WorkControls } from '../model/progress.js';
import { freePort } from '../processes/free-port.js';
import { startTree, type ProcessTree } from '../processes/process-tree.js';
import { createTemporaryFolder, removeTemporaryFolder } from '../processes/temporary-folder.js';
import { messageOf } from '../util/errors.js';
import { firstLine } from '../util/format.js';

const START_MS = 20_000;
const PROGRAMS = { nginx: ['nginx'], apache: ['apache2', 'httpd'], caddy: ['caddy'] };
type Name = keyof typeof PROGRAMS;

export function installedServer(name: Name): string | undefined {
  // A user's PATH often lacks the folders that hold servers.
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), '/usr/sbin', '/usr/local/sbin'];
  const files = PROGRAMS[name].map((program) => (process.platform === 'win32' ? `${program}.exe` : program));
  return folders.flatMap((folder) => files.map((file) => join(folder, file))).find(existsSync);
}

interface Setup {
  program: string;
  /** The server's own folder, with forward slashes. The site is in `site` below it. */
  home: string;
  base: string;
  port: number;
  block: string;
}

async function nginx({ program, home, port, block }: Setup): Promise<string[]> {
  const { stderr } = await promisify(execFile)(program, ['-V']);
  const confPath = /--conf-path=(\S+)/.exec(stderr)?.[1] ?? 'conf/nginx.conf';
  const folders = [dirname(confPath), join(dirname(program), dirname(confPath))];
  await cp(folders.map((folder) => join(folder, 'mime.types')).find(existsSync) ?? 'mime.types', `${home}/mime.types`);
  const scratch = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path "${home}";`);
  await writeFile(
    `${home}/nginx.conf`,
    `daemon off; master_process off; pid "${home}/pid"; error_log stderr; ${process.getuid?.() === 0 ? 'user root;' : ''}
    events {}
    http {
      include mime.types; default_type application/octet-stream; access_log off; ${scratch.join(' ')}
      server { listen 127.0.0.1:${port}; root "${home}/site";\n${block}\n}
    }`,
  );
  return ['-p', home, '-e', 'stderr', '-c', `${home}/nginx.conf`];
}

const MODULES = ['mpm_event', 'unixd', 'authz_core', 'mime', 'dir', 'headers', 'rewrite', 'filter', 'deflate'];

async function apache({ program, home, base, port, block }: Setup): Promise<string[]> {
  const places = [
    join(dirname(program), '../modules'),
    '/usr/lib/apache2/modules',
    '/usr/lib64/httpd/modules',
    '/usr/libexec/apache2',
  ];
  const modules = MODULES.flatMap((name) => {
    const path = places.map((place) => join(place, `mod_${name}.so`)).find(existsSync);
    return path
      ? `<IfModule !${name}_module>\nLoadModule ${name}_module "${path.replaceAll('\\', '/')}"\n</IfModule>`
      : [];
  });
  const types = [join(dirname(program), '../conf/mime.types'), '/etc/mime.types', '/etc/apache2/mime.types'].find(
    existsSync,
  );
  const lines = [
    ...modules,
    `ServerName localhost\nListen 127.0.0.1:${port}\nPidFile "${home}/pid"\nDefaultRuntimeDir "${home}"\nErrorLog "${home}/errors"`,
    // Apache refuses to serve as root.
    process.getuid?.() === 0 ? 'User #65534\nGroup #65534' : '',
    `TypesConfig "${types?.replaceAll('\\', '/')}"\nDocumentRoot "${home}/site"`,
    `<Directory "${home}/site">\nOptions FollowSymLinks\nAllowOverride All\n</Directory>`,
  ];
  await writeFile(`${home}/apache.conf`, `${lines.join('\n')}\n`);
  await writeFile(`${home}/site${base}.htaccess`, `${block}\n`, { mode: 0o644 });
  return ['-d', home, '-f', `${home}/apache.conf`, '-X'];
}

async function caddy({ home, port, block }: Setup): Promise<string[]> {
  const site = `http://:${port} {\nbind 127.0.0.1\nroot * "${home}/site"\n${block}\nfile_server\n}`;
  await writeFile(`${home}/Caddyfile`, `{\nadmin off\nauto_https off\n}\n${site}\n`);
  return ['run', '--config', `${home}/Caddyfile`];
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
    name,
    program,
    root,
    base,
    block,
    onNote,
  }: { name: Name; program: string; root: string; base: string; block: string } & WorkControls,
  use: (origin: string) => Promise<T>,
): Promise<T> {
  const home = (await createTemporaryFolder()).replaceAll('\\', '/');
  let tree: ProcessTree | undefined;
  try {
    const port = await freePort();
    const args = await copySite(root, home, base)
      .then(() => ({ nginx, apache, caddy })[name]({ program, home, base, port, block }))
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
