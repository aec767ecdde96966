import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cp, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { extname } from 'node:path/posix';
import { promisify } from 'node:util';
import type { ServerSetup, WebServer } from '../serving/installed-server.js';
import { anyType, bareServer, BINARY_TYPE } from '../serving/presets.js';
import { nginxBlock } from './write.js';

async function configure({ program, home, port, block }: ServerSetup): Promise<string[]> {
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

export const nginxServer: WebServer = {
  programs: ['nginx'],
  preset: {
    ...bareServer,
    server: 'nginx',
    typeOf: (path) => (extname(path) === '.mjs' ? BINARY_TYPE : anyType(path)),
  },
  block: nginxBlock,
  configure,
};
