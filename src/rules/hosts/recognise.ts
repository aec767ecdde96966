import { documentOf } from '../../evidence/requests.js';
import type { Site } from '../../model/run.js';
import type { SweptFile } from '../../model/site.js';
import { azureStaticWebApps, cloudflare, githubPages, netlify } from './static-hosts.js';
import { apache, aspnet, iis, nginx } from './web-servers.js';

/** Hosts come before the proxies in front of them: GitHub Pages behind Cloudflare still drops underscore folders. */
export const hosts = {
  'github-pages': githubPages,
  netlify,
  'azure-static-web-apps': azureStaticWebApps,
  cloudflare,
  aspnet,
  iis,
  nginx,
  apache,
};
export type HostName = keyof typeof hosts;

export function recogniseHost(site: Pick<Site, 'url' | 'visits'> & { files: SweptFile[] }): HostName | undefined {
  const [visit] = site.visits;
  const headers =
    (visit && documentOf(visit)?.responseHeaders) ??
    site.files.find(({ kind }) => kind === 'page')?.answers[0]?.headers ??
    {};
  const { hostname } = new URL(site.url);
  return (Object.keys(hosts) as HostName[]).find((name) => hosts[name].recognise(headers, hostname));
}
