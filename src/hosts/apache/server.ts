import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { ServerSetup, WebServer } from '../serving/installed-server.js';
import { bareServer } from '../serving/presets.js';
import { apacheBlock } from './write.js';

const MODULES = ['mpm_event', 'unixd', 'authz_core', 'mime', 'dir', 'headers', 'rewrite', 'filter', 'deflate'];

async function configure({ program, home, base, port, block }: ServerSetup): Promise<string[]> {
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

export const apacheServer: WebServer = {
  programs: ['apache2', 'httpd'],
  preset: { ...bareServer, server: 'Apache' },
  block: apacheBlock,
  configure,
};
