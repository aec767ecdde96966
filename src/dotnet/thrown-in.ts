import type { Facts } from '../model/finding.js';
import type { App } from '../model/run.js';
import type { Visit } from '../model/visit.js';
import { firstLine } from '../util/format.js';

const FROM_RUNTIME = /ManagedError|Components\.WebAssembly\.Rendering/;
/** A circuit's errors reach the console through SignalR's logger, which starts each line with the time. */
const FROM_CIRCUIT = /^\[\d{4}-[^\]]+\] Error: /;

/** Which side threw an exception of this visit. In a Web App that differs by visit and by component. */
export function thrownIn({ kind }: App, { boot, document, messages }: Visit, exception: string): Facts['thrownIn'] {
  if (kind === 'blazor-hybrid') return undefined;
  if (kind !== 'blazor-web') return kind === 'blazor-server' ? 'server' : 'webassembly';
  const logged = messages.find(({ text }) => text.includes(firstLine(exception)))?.text ?? exception;
  if (FROM_CIRCUIT.test(logged)) return 'server';
  if (FROM_RUNTIME.test(logged)) return 'webassembly';
  return boot.mode ?? (document.circuit || boot.runtimeMs === null ? 'server' : 'webassembly');
}
