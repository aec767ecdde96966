// The part of a web server's config file that "bootlens fix" owns. All that is outside it is the user's.
import type { WebServerName } from '../web-servers.js';
import type { Changes } from './changes.js';
import { endOfLineIn } from './text.js';

export const BLOCK_START = '# BEGIN bootlens: "bootlens fix" replaces all up to the END line.';
export const BLOCK_END = '# END bootlens';

/** The first line of a file from a release that marked no end. */
const OLD_START = '# Written by "bootlens fix".';

/** Every line that those releases wrote, for any of the three servers. */
const OLD_LINE = new RegExp(
  `^(${[
    String.raw`.*(\$app_expires|@app[_.](route|stable|page|fingerprinted|wasm|mjs|dat))\b.*`,
    String.raw`include /etc/nginx/mime\.types;|types \{ application/wasm wasm; text/javascript mjs; \}`,
    String.raw`gzip on;|gzip_comp_level 5;|gzip_vary on;|gzip_proxied any;|gzip_types application/wasm application/octet-stream .* text/css;`,
    String.raw`(add_header|Header set|header) Cross-Origin-(Opener-Policy same-origin|Embedder-Policy require-corp);?`,
    String.raw`Header set Cache-Control "(no-cache|max-age=31536000, immutable)" "expr=%\{REQUEST_URI\} =~ m#.*#"`,
    String.raw`AddType (application|text)/[\w-]+( \.(wasm|m?js|json|css|dat|dll|blat|webcil|pdb))+`,
    String.raw`RewriteEngine On\nRewriteCond %\{REQUEST_FILENAME\} !-f\nRewriteCond %\{REQUEST_FILENAME\} !-d\nRewriteRule !\^\(_framework\|_content\)/ .*`,
    String.raw`AddOutputFilterByType DEFLATE text/html application/wasm .* text/css|# mod_deflate adds "-gzip".*|RequestHeader edit If-None-Match '\^"\(\.\*\)-gzip"\$' '"\$1"'`,
  ].join('|')})$`,
);

/** Splits a text into its statements: a line with the indented lines and the closing brace that follow it. */
const statementsOf = (text: string): string[] =>
  text.match(/^RewriteEngine On\n(Rewrite(Cond|Rule) .*\n){3}|^.*\n((?<=\{\n)(?:[ \t].*\n)*\}\n)?/gm) ?? [];

function withoutOldBlock(text: string): string {
  const isOurs = (statement: string) =>
    [statement.trimEnd(), /^(.*)/.exec(statement)?.[1] ?? ''].some((part) => OLD_LINE.test(part)) ||
    statement.startsWith('encode {\n    gzip\n    match {\n        header Content-Type text/*\n');
  const rest = statementsOf(`${text.slice(OLD_START.length).replaceAll('\r\n', '\n').trimEnd()}\n`).filter(
    (each) => !isOurs(each),
  );
  return rest.join('').replace(/^\n+/, '').replaceAll('\n', endOfLineIn(text));
}

/** The user's text above and below the block. Undefined if the file has text, and no marks that say where the block goes. */
export function aroundBlock(text: string): { above: string; below: string } | undefined {
  if (!text.trim()) return { above: '', below: '' };
  if (text.startsWith(OLD_START)) return { above: '', below: withoutOldBlock(text) };
  const marks = [...text.matchAll(/^[ \t]*# (BEGIN|END) bootlens\b.*\r?\n?/gm)];
  const [start, end] = marks;
  if (marks.map(([, word]) => word).join() !== 'BEGIN,END' || !start || !end) return undefined;
  return { above: text.slice(0, start.index), below: text.slice(end.index + end[0].length) };
}

export function withBlockIn(text: string, block: string): string | undefined {
  const around = aroundBlock(text);
  const lines = [BLOCK_START, ...block.split('\n'), BLOCK_END];
  return around && around.above + lines.map((line) => line + endOfLineIn(text)).join('') + around.below;
}

/** The directives of which a server takes one, or the last, by the change whose lines would collide with them. */
const RIVALS: Record<WebServerName, Partial<Record<keyof Changes, RegExp>>> = {
  nginx: {
    revalidate: /^expires\s/,
    compression: /^gzip(_comp_level|_vary|_proxied|_types)?\s/,
    fallback: /^error_page\b.*\b404\b/,
    types: /^types\b/,
  },
  apache: { fallback: /^(FallbackResource|ErrorDocument\s+404|RewriteRule)\s/i },
  caddy: { compression: /^encode\b/, fallback: /^(try_files|handle_errors|reverse_proxy)\b/ },
};

/** The changes without those that the user's own lines in the same block of the file see to, and those lines. */
export function besideUsersLines(
  server: WebServerName,
  text: string,
  changes: Changes,
): { changes: Changes; theirs: string[] } {
  const { above = '', below = '' } = aroundBlock(text) ?? {};
  const depthChange = (line: string) => line.split('{').length - line.split('}').length;
  const [before, after] = [above, below].map((part) => part.split('\n').map((line) => line.replace(/#.*/, '').trim()));
  /** Walks away from the block, over nested blocks, to the end of the one that holds it. */
  function neighbours(lines: string[], sign: 1 | -1): string[] {
    let depth = 0;
    const found: string[] = [];
    for (const line of lines) {
      const next = depth + sign * depthChange(line);
      if (next < 0) break;
      if ((sign > 0 ? depth : next) === 0) found.push(line);
      depth = next;
    }
    return found;
  }
  const lines = [...neighbours(before?.toReversed() ?? [], -1), ...neighbours(after ?? [], 1)];
  const rivals = Object.entries(RIVALS[server]).flatMap(([change, pattern]) => {
    const line = changes[change as keyof Changes] ? lines.find((each) => pattern.test(each)) : undefined;
    return line ? [{ change, line }] : [];
  });
  return {
    changes: { ...changes, ...Object.fromEntries(rivals.map(({ change }) => [change, undefined])) },
    theirs: rivals.map(({ line }) => line),
  };
}
