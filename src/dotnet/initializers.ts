import { parse } from 'acorn';
import type { App } from '../model/run.js';

const CLASSIC = ['beforeStart', 'afterStarted'];
const RUNTIME = ['onRuntimeConfigLoaded', 'onRuntimeReady'];
const WEBASSEMBLY = ['beforeWebAssemblyStart', 'afterWebAssemblyStarted'];
const SERVER = ['beforeServerStart', 'afterServerStarted'];
const WEB = ['beforeWebStart', 'afterWebStarted'];
const ALL = [...CLASSIC, ...RUNTIME, ...WEBASSEMBLY, ...SERVER, ...WEB];

/** The start-up callbacks that a `*.lib.module.js` exports. */
export function callbacksIn(script: string): string[] | undefined {
  try {
    const names = parse(script, { ecmaVersion: 'latest', sourceType: 'module' }).body.flatMap((node) => {
      if (node.type !== 'ExportNamedDeclaration') return [];
      const { declaration, specifiers } = node;
      const ids =
        declaration?.type === 'VariableDeclaration' ? declaration.declarations.map(({ id }) => id) : [declaration?.id];
      return [...ids, ...specifiers.map(({ exported }) => exported)].flatMap((id) =>
        id?.type === 'Identifier' ? [id.name] : [],
      );
    });
    return ALL.filter((name) => names.includes(name));
  } catch {
    return undefined;
  }
}

/** The callbacks that this kind of app calls. */
export function callbacksCalledBy({ kind, release }: App): string[] {
  if (kind === 'blazor-web') return [...WEB, ...WEBASSEMBLY, ...SERVER, ...RUNTIME];
  if (kind === 'blazor-server') return [...CLASSIC, ...SERVER];
  if (kind !== 'blazor-wasm') return RUNTIME;
  return release !== null && Number(release) < 8 ? CLASSIC : [...CLASSIC, ...WEBASSEMBLY, ...RUNTIME];
}
