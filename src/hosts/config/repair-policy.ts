// Repairs a Content Security Policy where it stands, in a config file of any format.
import type { Place } from '../../model/hosting.js';

export interface PolicyNeeds {
  /** 'wasm-unsafe-eval', or 'unsafe-eval' up to .NET 7. */
  keyword: string;
  /** The hashes of the page's inline scripts, each in single quotes. */
  hashes: string[];
}

const sourcesOf = (policy: string, directive: string): string[] | undefined =>
  policy
    .split(';')
    .map((each) => each.trim().split(/\s+/))
    .find(([name]) => name?.toLowerCase() === directive)
    ?.slice(1);

/** A hash switches 'unsafe-inline' off, so none is added where that is in force. */
function missingHashes(sources: string[], hashes: string[]): string[] {
  const allowsInline = sources.includes("'unsafe-inline'") && !sources.some((each) => /^'(sha\d+|nonce)-/.test(each));
  return allowsInline ? [] : hashes.filter((hash) => !sources.includes(hash));
}

/** Adds to script-src what the boot needs, and nothing else. `policy` is the value that is set at `line`. */
export function repairPolicy(text: string, { line }: Place, policy: string, { keyword, hashes }: PolicyNeeds): string {
  const start = text
    .split('\n')
    .slice(0, line - 1)
    .join('\n').length;
  let rest = text.slice(start);
  const extend = (directive: string, sources: string[]) => {
    if (sources.length > 0)
      rest = rest.replace(new RegExp(`${directive}(?![\\w-])`, 'i'), (name) => `${name} ${sources.join(' ')}`);
  };
  const [own, forElements, inherited] = ['script-src', 'script-src-elem', 'default-src'].map((name) =>
    sourcesOf(policy, name),
  );
  if (forElements) extend('script-src-elem', missingHashes(forElements, hashes));
  const sources = own ?? inherited;
  if (!sources) return text.slice(0, start) + rest;
  const added = [
    ...(sources.includes(keyword) || sources.includes("'unsafe-eval'") ? [] : [keyword]),
    ...(forElements ? [] : missingHashes(sources, hashes)),
  ];
  if (own) extend('script-src', added);
  else if (added.length > 0) {
    const kept = sources.map((each) => (each === "'none'" ? "'self'" : each));
    rest = rest.replace(/default-src/i, (name) => `script-src ${[...kept, ...added].join(' ')}; ${name}`);
  }
  return text.slice(0, start) + rest;
}
