// What a service worker's script says about itself. It is parsed, never run.
import { type AnyNode, parse } from 'acorn';
import { full } from 'acorn-walk';
import { resolveUrl } from '../util/url.js';
import { isAssetListUrl } from './asset-list.js';

/** The scripts that a page registers as service workers. Undefined stands for one whose address is computed. */
export const workersRegisteredIn = (text: string, baseUrl: string): (string | undefined)[] =>
  [...text.matchAll(/serviceWorker\.register\(\s*(?:(["'`])([^"'`$]+)\1\s*[,)])?/g)].map(([, , path]) =>
    path === undefined ? undefined : (resolveUrl(path, baseUrl) ?? undefined),
  );

const wordOf = (node: AnyNode): unknown =>
  node.type === 'Identifier' ? node.name : node.type === 'Literal' ? node.value : undefined;

const isBlank = (node: AnyNode): boolean =>
  node.type === 'Literal' ? !node.value : node.type === 'Identifier' && node.name === 'undefined';

/** Whether this piece of a script may check a hash, or brings in code that is not read here. */
function mayCheck(node: AnyNode): boolean {
  switch (node.type) {
    case 'Property':
      return wordOf(node.key) === 'integrity' && !isBlank(node.value);
    case 'MemberExpression':
      return ['integrity', 'subtle'].includes(String(wordOf(node.property)));
    case 'Literal':
      return node.value === 'integrity';
    case 'ImportDeclaration':
      return !isAssetListUrl(String(node.source.value));
    case 'CallExpression': {
      const { callee } = node;
      if (wordOf(callee.type === 'MemberExpression' ? callee.property : callee) !== 'importScripts') return false;
      return !node.arguments.every((path) => path.type === 'Literal' && isAssetListUrl(String(path.value)));
    }
    default:
      return false;
  }
}

/** True only if all of the worker's code is in this script, and none of it hands a hash to the browser or computes one. */
export function checksNoHashes(script: string): boolean {
  try {
    let checks = false;
    full(parse(script, { ecmaVersion: 'latest', sourceType: 'module' }), (node) => (checks ||= mayCheck(node)));
    return !checks;
  } catch {
    return false;
  }
}
