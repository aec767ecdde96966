import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { limits } from '../model/limits.js';
import { decodeText } from '../util/decode-text.js';
import { isManifestName } from './names.js';
import { objectLiteralsWith } from './script-reader.js';
import { overLimit } from './over-limit.js';

/** A page that decodes precompressed files itself loads the manifest packed, too. */
function unpacked(body: Buffer): Buffer {
  const unpack = body[0] === 0x1f && body[1] === 0x8b ? gunzipSync : brotliDecompressSync;
  try {
    return /^\W{0,4}[{/]/.test(body.toString('latin1', 0, 8))
      ? body
      : unpack(body, { maxOutputLength: limits.manifestBytes });
  } catch {
    return body;
  }
}

function assertShallow(value: unknown, depth = 0): void {
  if (depth > limits.manifestDepth) throw overLimit(`it is nested deeper than ${limits.manifestDepth} levels`);
  if (typeof value === 'object' && value !== null)
    for (const child of Object.values(value)) assertShallow(child, depth + 1);
}

function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  assertShallow(value);
  return value;
}

function fromScript(script: string): unknown {
  const marked = /\/\*json-start\*\/(.*?)\/\*json-end\*\//s.exec(script)?.[1];
  if (marked !== undefined) {
    try {
      return parseJson(marked);
    } catch {
      // A manifest that was written for a bundler holds identifiers, so it is parsed as JavaScript and not as JSON.
      return objectLiteralsWith(`(${marked})`, ['resources'])[0] ?? {};
    }
  }
  // A minifier or bundler drops the markers and keeps the object.
  if (!/\bmainAssemblyName["']?\s*:\s*["'`]/.test(script)) return undefined;
  return objectLiteralsWith(script, ['mainAssemblyName', 'resources'])[0];
}

/**
 * The raw boot manifest in a body, or undefined if the body is something else.
 * Throws when it is, or by its name should be, a manifest and can't be parsed.
 */
export function extractManifest(url: string, body: Buffer): unknown {
  const named = isManifestName(url);
  if (body.length > limits.manifestBytes) {
    if (named) throw overLimit(`it is larger than ${limits.manifestBytes / 1e6} MB`);
    return undefined;
  }
  const text = decodeText(named ? unpacked(body) : body).trim();
  if (
    text.startsWith('{') &&
    (named || (/"(entryAssembly|mainAssemblyName)"\s*:/.test(text) && /"(resources|assets)"\s*:/.test(text)))
  ) {
    return parseJson(text);
  }
  const inScript = text.startsWith('<') ? undefined : fromScript(text);
  if (inScript === undefined && named) throw new Error(text.startsWith('<') ? 'it is an HTML page' : 'it is not JSON');
  return inScript;
}
