import { setFlagsFromString } from 'node:v8';

/**
 * undici parses HTTP in WebAssembly. Optimising that takes 20 MB at once, and more time than a run gains from it.
 * A changed flag makes Node compile its own modules anew, so this is called once those are loaded.
 */
export function leaveWasmUnoptimised(): void {
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
}
