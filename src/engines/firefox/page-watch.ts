// What Chromium tells over DevTools, and Firefox only inside the page. watchPage() is sent there as source text.
import { z } from 'zod';
import type { StackFrame } from '../../dotnet/initiator.js';
import type { Hooks } from '../../gather/probe/hooks.js';

export const pageNewsSchema = z.union([
  z.object({ fetched: z.string(), stack: z.string() }),
  z.object({ blocked: z.string(), directive: z.string(), source: z.string() }),
]);

export function watchPage({ wrap }: Hooks, send: (json: string) => void): void {
  if (window !== window.top) return;
  const { stringify } = JSON;
  const tell = (news: z.infer<typeof pageNewsSchema>) => send(stringify(news));
  wrap(window, 'fetch', (call, [input]) => {
    const { stack = '' } = new Error();
    const url = input instanceof Request ? input.url : String(input);
    if (stack.includes('wasm-function') && URL.canParse(url, document.baseURI))
      tell({ fetched: new URL(url, document.baseURI).href, stack });
    return call();
  });
  addEventListener(
    'securitypolicyviolation',
    ({ disposition, blockedURI, effectiveDirective, sourceFile }) => {
      if (disposition === 'enforce') tell({ blocked: blockedURI, directive: effectiveDirective, source: sourceFile });
    },
    true,
  );
}

/** Firefox writes a frame as `name@url:line:column`, or as `name@url:wasm-function[7]:0x1a`. */
export const framesIn = (stack: string): StackFrame[] =>
  stack.split('\n').flatMap((line) => {
    const [, functionName = '', url = '', wasm] = /^([^@]*)@(.*?):(?:wasm-function\[(\d+)\]|\d+):\w+$/.exec(line) ?? [];
    return url ? { url, functionName: wasm ? `$func${wasm}` : functionName } : [];
  });
