import { apacheServer } from './apache/server.js';
import { caddyServer } from './caddy/server.js';
import { nginxServer } from './nginx/server.js';

/** The hosts whose config bootlens can't read, and which it can start. */
export const webServers = { nginx: nginxServer, apache: apacheServer, caddy: caddyServer };
export type WebServerName = keyof typeof webServers;
export const isWebServer = (name: string): name is WebServerName => name in webServers;
