import { setFlagsFromString } from 'node:v8';

/** A changed flag makes Node compile its own modules anew, so this is called once those are loaded. */
export function saveMemory(): void {
  // undici parses HTTP in WebAssembly. Optimising that takes 20 MB at once, and more time than a run gains from it.
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
  // V8 would go on doubling its heap for new objects, which takes memory and makes a run no faster.
  setFlagsFromString('--semi-space-growth-factor=1');
}
