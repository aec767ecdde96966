// Runs inside the page, from its source text: it may use only its arguments.
import type { InteropFailure } from '../model/visit.js';
import type { Hooks } from './probe-hooks.js';

/** Watches the dispatcher that every Blazor interop call passes, so it sees a failure that the app goes on to catch. */
export function watchInterop({ onSet, around, wrap, dig }: Hooks, note: (failure: InteropFailure) => void): void {
  type Direction = InteropFailure['direction'];

  function fail(direction: Direction, [name, args]: unknown[], error: unknown): void {
    const module = name === 'import' ? /"([^"]+)"/.exec(String(args))?.[1] : undefined;
    const url = module && URL.canParse(module, document.baseURI) ? new URL(module, document.baseURI).href : undefined;
    const text = error instanceof Error ? error.message : String(error);
    note({
      direction,
      name: String(name),
      url,
      text: text.length > 1000 ? `${text.slice(0, 999)}…` : text,
    });
  }

  function watchSync(
    owner: unknown,
    method: string,
    direction: Direction,
    describe: (args: unknown[]) => unknown[],
  ): void {
    wrap(owner, method, (call, args) => {
      try {
        return call();
      } catch (error) {
        fail(direction, describe(args), error);
        throw error;
      }
    });
  }

  function watchAsync(
    begin: [unknown, string],
    end: [unknown, string],
    direction: Direction,
    describe: (args: unknown[]) => unknown[],
  ): void {
    const pending = new Map<string, unknown[]>();
    wrap(...begin, (call, args) => {
      if (args[0]) pending.set(JSON.stringify(Number(args[0])), describe(args.slice(1)));
      return call();
    });
    wrap(...end, (call, [id, succeeded, result]) => {
      const key = JSON.stringify(Number(id));
      // JavaScript's answer is the JSON of [id, succeeded, error].
      const error = () =>
        direction === 'to-js' && typeof result === 'string' && result.startsWith('[')
          ? dig(JSON.parse(result), '2')
          : result;
      if (!succeeded) fail(direction, pending.get(key) ?? ['unknown'], error());
      pending.delete(key);
      return call();
    });
  }

  onSet(window, 'DotNet', (dotNet) => {
    onSet(dotNet, 'attachDispatcher', (attach) =>
      around(attach, (call, [toDotNet]) => {
        const attached = call();
        // Up to .NET 7 there is one, for all.
        const toJs = attached ?? dig(dotNet, 'jsCallDispatcher');
        const jsCall = (args: unknown[]) => args.slice(0, 2);
        const dotNetCall = ([assembly, method]: unknown[]) => [
          [assembly, method].filter((part) => typeof part === 'string').join('.'),
        ];
        watchSync(toJs, 'invokeJSFromDotNet', 'to-js', jsCall);
        watchSync(toDotNet, 'invokeDotNetFromJS', 'to-dotnet', dotNetCall);
        watchAsync([toJs, 'beginInvokeJSFromDotNet'], [toDotNet, 'endInvokeJSFromDotNet'], 'to-js', jsCall);
        watchAsync([toDotNet, 'beginInvokeDotNetFromJS'], [toJs, 'endInvokeDotNetFromJS'], 'to-dotnet', dotNetCall);
        return attached;
      }),
    );
    return dotNet;
  });
}
