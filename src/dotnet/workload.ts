import type { App } from '../model/run.js';
import { NEWEST_RELEASE } from './identify.js';

/** The release of the SDK that most users publish with, whatever release their app targets. */
const USUAL_SDK = 10;

/** For the docs, which are about no one app. */
export const ANY_WORKLOAD = 'the wasm-tools workload (wasm-tools-net8 and so on, for a release older than the SDK)';

/**
 * How to get the tools that relink the runtime. "wasm-tools" serves only the SDK's own release, and a site does not show
 * which SDK has published it.
 */
export function installWorkload({ release }: App): string {
  const run = (name: string) => `run "dotnet workload install ${name}" where the app is published`;
  if (release === null) return `install ${ANY_WORKLOAD}`;
  if (Number(release) >= NEWEST_RELEASE) return run('wasm-tools');
  return Number(release) < USUAL_SDK
    ? `${run(`wasm-tools-net${release}`)} (with the .NET ${release} SDK itself, the name is wasm-tools)`
    : `${run('wasm-tools')} (with an SDK newer than .NET ${release}, the name is wasm-tools-net${release})`;
}
