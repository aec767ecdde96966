import type { Feature } from '../../model/browsers.js';
import type { BodyKind, DeclaredFile } from '../../model/site.js';
import { fileNameOf } from '../../util/url.js';
import { scriptFeaturesOf } from './script-features.js';
import { wasmFeaturesOf } from './wasm-features.js';

/** dotnet.native.js says what the runtime was built with, and the loader refuses to start it in a browser that lacks it. */
const SWITCHES: [RegExp, Feature][] = [
  [/[wW]asmEnableSIMD:\s*(true|!0)/, 'simd'],
  [/[wW]asmEnableEH:\s*(true|!0)/, 'exceptions'],
];

function featuresOfRuntimeScript(url: string, script: string): Feature[] | undefined {
  // Parsing these two takes a twentieth of a check, and can't change the answer: dotnet.runtime.js is compiled like
  // dotnet.js, and dotnet.native.js has no syntax that came after SIMD.
  if (fileNameOf(url).startsWith('dotnet.runtime.')) return [];
  const switched = SWITCHES.filter(([pattern]) => pattern.test(script)).map(([, feature]) => feature);
  if (switched.includes('simd')) return switched;
  return scriptFeaturesOf(script)?.concat(switched);
}

/** What the runtime, or a script that starts it, needs of a browser. Undefined for any other file, and for a damaged one. */
export function featuresOfFile({ kind, url }: DeclaredFile, bodyKind: BodyKind, bytes: Buffer): Feature[] | undefined {
  if (kind === 'native' && bodyKind === 'wasm') return wasmFeaturesOf(bytes);
  if (kind === 'loader' && bodyKind === 'text') return scriptFeaturesOf(bytes.toString());
  return kind === 'runtime-script' && bodyKind === 'text' ? featuresOfRuntimeScript(url, bytes.toString()) : undefined;
}
