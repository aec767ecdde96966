import type { Proxies } from '../../model/access.js';

export function proxiesFrom(env: NodeJS.ProcessEnv): Proxies {
  const read = (name: string) => env[name.toLowerCase()] || env[name] || undefined;
  const urlOf = (value: string | undefined) => (value && !value.includes('://') ? `http://${value}` : value);
  const bypass = (read('NO_PROXY') ?? '').split(/[\s,;]+/).filter(Boolean);
  if (bypass.includes('*')) return { bypass: [] };
  return { http: urlOf(read('HTTP_PROXY')), https: urlOf(read('HTTPS_PROXY') ?? read('HTTP_PROXY')), bypass };
}

/** In NO_PROXY a domain stands for its subdomains too, however it is written. */
export const bypassedHosts = ({ bypass }: Proxies): string[] => bypass.map((host) => host.replace(/^\*?\./, ''));
