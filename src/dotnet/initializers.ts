import type { App } from '../model/run.js';

const CLASSIC = ['beforeStart', 'afterStarted'];
const RUNTIME = ['onRuntimeConfigLoaded', 'onRuntimeReady'];
const WEBASSEMBLY = ['beforeWebAssemblyStart', 'afterWebAssemblyStarted'];
const SERVER = ['beforeServerStart', 'afterServerStarted'];
const WEB = ['beforeWebStart', 'afterWebStarted'];
export const ALL_CALLBACKS = [...CLASSIC, ...RUNTIME, ...WEBASSEMBLY, ...SERVER, ...WEB];

/** The callbacks that this kind of app calls. */
export function callbacksCalledBy({ kind, release }: App): string[] {
  if (kind === 'blazor-web') return [...WEB, ...WEBASSEMBLY, ...SERVER, ...RUNTIME];
  if (kind === 'blazor-hybrid') return CLASSIC;
  if (kind === 'blazor-server') return [...CLASSIC, ...SERVER];
  if (kind !== 'blazor-wasm') return RUNTIME;
  return release !== null && Number(release) < 8 ? CLASSIC : [...CLASSIC, ...WEBASSEMBLY, ...RUNTIME];
}
