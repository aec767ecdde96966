// What the readers of _headers, _redirects and netlify.toml share.
import type { ConfigFile, Place } from '../../model/hosting.js';
import { type Remarks, type Setting, statementsIn } from '../config/text.js';

export const CLOUDFLARE_LINE = 2000;

export const namesHost = (address: string): boolean => /^https?:\/\//.test(address);

/** The lines as the hosts see them. An editor shows a CR as a line end and they do not, so that is reported. */
export function linesOf(file: ConfigFile, remarks: Remarks): Setting[] {
  for (const [index, line] of file.text.split('\n').entries())
    if (/\r[ \t]*[^\s#]/.test(line.trim()))
      remarks.add(
        'ignored',
        { file: file.name, line: index + 1 },
        'the host does not take a CR alone for a line end, so the lines after it are lost. Save the file with LF or CRLF',
      );
  return statementsIn(file);
}

/** Says that bootlens does not act on a rule, and which paths the rule bears on. */
export function addUnmodelled(remarks: Remarks, place: Place, from: string, text: string): void {
  const path = from.replace(/^https?:\/\/[^/]*/, '');
  remarks.all.push({ kind: 'not-modelled', ...place, text, pattern: path.startsWith('/') ? path : `/${path}` });
}

/** An address as Cloudflare keeps it: a path or an https URL, escaped and without dot segments. A pattern loses its query. */
export function cloudflareAddress(written: string, use: 'pattern' | 'target'): string | undefined {
  const [, host, rest = ''] = /^https:\/{2,}([^/]+)\/?(.*)/.exec(written) ?? [];
  if (!host && !written.startsWith('/')) return undefined;
  const path = host ? rest : written;
  // Under a scheme that URL knows, a backslash would become a slash.
  const { pathname, search, hash } = new URL(`site://host${path.startsWith('/') ? '' : '/'}${path}`);
  return (host ? `https://${host}` : '') + pathname + (use === 'target' ? search + hash : '');
}
