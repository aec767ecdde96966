import { isServerRendered } from '../dotnet/project-files.js';
import { documentOf } from '../model/evidence/requests.js';
import type { Site } from '../model/run.js';
import type { SweptFile } from '../model/site.js';
import { apache } from './apache/advice.js';
import { aspnet } from './aspnet/advice.js';
import { azureStaticWebApps } from './azure/advice.js';
import { caddy } from './caddy/advice.js';
import { cloudflare, cloudflarePages } from './cloudflare/advice.js';
import { githubPages } from './github-pages/advice.js';
import { iis } from './iis/advice.js';
import { netlify } from './netlify/advice.js';
import { nginx } from './nginx/advice.js';

/** Hosts come before the proxies in front of them: GitHub Pages behind Cloudflare still drops underscore folders. */
export const hosts = {
  'github-pages': githubPages,
  netlify,
  'azure-static-web-apps': azureStaticWebApps,
  'cloudflare-pages': cloudflarePages,
  cloudflare,
  aspnet,
  iis,
  nginx,
  apache,
  caddy,
};
export type HostName = keyof typeof hosts;

export function recogniseHost(
  site: Pick<Site, 'url' | 'visits' | 'hostPreset' | 'app'> & { files: SweptFile[] },
): HostName | undefined {
  const preset = site.hostPreset === 'azure-swa' ? 'azure-static-web-apps' : site.hostPreset;
  if (preset !== undefined && preset in hosts) return preset as HostName;
  const [visit] = site.visits;
  const headers =
    (visit && documentOf(visit)?.responseHeaders) ??
    site.files.find(({ kind }) => kind === 'page')?.answers[0]?.headers ??
    {};
  const { hostname } = new URL(site.url);
  const name = (Object.keys(hosts) as HostName[]).find((each) => hosts[each].recognise(headers, hostname));
  return name === 'iis' && isServerRendered(site.app) ? 'aspnet' : name;
}
