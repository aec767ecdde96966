import { writeFile } from 'node:fs/promises';
import type { ServerSetup, WebServer } from '../serving/installed-server.js';
import { bareServer } from '../serving/presets.js';
import { caddyBlock } from './write.js';

async function configure({ home, port, block }: ServerSetup): Promise<string[]> {
  const site = `http://:${port} {\nbind 127.0.0.1\nroot * "${home}/site"\n${block}\nfile_server\n}`;
  await writeFile(`${home}/Caddyfile`, `{\nadmin off\nauto_https off\n}\n${site}\n`);
  return ['run', '--config', `${home}/Caddyfile`];
}

export const caddyServer: WebServer = {
  programs: ['caddy'],
  preset: { ...bareServer, server: 'Caddy' },
  block: caddyBlock,
  configure,
};
