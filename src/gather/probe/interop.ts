// This code is sent into the page as source text, so it can use nothing from outside but its arguments.
import type { InteropFailure } from '../../model/visit.js';
import type { Fn, Hooks } from './hooks.js';
import type { ProbeReport } from './report.js';

export interface InteropCalls {
  inFlight(): Pick<ProbeReport, 'awaitedCalls' | 'awaitsCircuit'>;
  /** Finds out when the server has dealt with all that the circuit has sent it so far. */
  catchUpWithServer(): void;
  /** Forgets what is in flight, when .NET has stopped and will answer none of it. */
  abandon(): void;
}

/** Watches the dispatcher that every Blazor interop call passes, so it sees a failure that the app goes on to catch. */
export function watchInterop(
  { onSet, around, wrap, dig }: Hooks,
  note: (failure: InteropFailure) => void,
): InteropCalls {
  type Direction = InteropFailure['direction'];

  const awaited: Map<string, unknown[]>[] = [];

  // A circuit handles messages in order. So when the server has refused a call to a method that does not exist, it has
  // also run the OnAfterRender of every render before it. An app that renders without end gets only so many such calls.
  const PING = ['bootlens', 'Ping'];
  const circuit = { ping: undefined as (() => unknown) | undefined, pingsLeft: 10, isWaiting: false, sentMore: false };

  async function pingUntilQuiet(): Promise<void> {
    circuit.isWaiting = true;
    while (circuit.sentMore && circuit.pingsLeft-- > 0) {
      // The message that prompted this is still being sent, and must go first.
      await Promise.resolve();
      circuit.sentMore = false;
      try {
        await circuit.ping?.();
      } catch {
        // The server refuses the call, and that refusal is all that was waited for.
      }
    }
    circuit.isWaiting = false;
  }

  function catchUpWithServer(): void {
    circuit.sentMore = true;
    if (!circuit.isWaiting) void pingUntilQuiet();
  }

  function fail(direction: Direction, [name, args]: unknown[], error: unknown): void {
    if (name === PING.join('.')) return;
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
    if (direction === 'to-js') awaited.push(pending);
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
        // From .NET 8 each runtime gets a dispatcher of its own. Up to .NET 7 all share DotNet.jsCallDispatcher.
        const toJs = attached ?? dig(dotNet, 'jsCallDispatcher');
        const jsCall = (args: unknown[]) => args.slice(0, 2);
        const dotNetCall = ([assembly, method]: unknown[]) => [
          [assembly, method].filter((part) => typeof part === 'string').join('.'),
        ];
        watchSync(toJs, 'invokeJSFromDotNet', 'to-js', jsCall);
        watchSync(toDotNet, 'invokeDotNetFromJS', 'to-dotnet', dotNetCall);
        watchAsync([toJs, 'beginInvokeJSFromDotNet'], [toDotNet, 'endInvokeJSFromDotNet'], 'to-js', jsCall);
        watchAsync([toDotNet, 'beginInvokeDotNetFromJS'], [toJs, 'endInvokeDotNetFromJS'], 'to-dotnet', dotNetCall);
        // A dispatcher that takes no synchronous calls is that of a circuit, or of a web view.
        if (!dig(toDotNet, 'invokeDotNetFromJS')) {
          const [owner, method] = attached
            ? [attached, 'invokeDotNetStaticMethodAsync']
            : [dotNet, 'invokeMethodAsync'];
          circuit.ping = () => (dig(owner, method) as Fn).apply(owner, PING);
          wrap(toDotNet, 'endInvokeJSFromDotNet', (answer) => (catchUpWithServer(), answer()));
        }
        return attached;
      }),
    );
    return dotNet;
  });

  function inFlight(): ReturnType<InteropCalls['inFlight']> {
    const names = awaited.flatMap((pending) => [...pending.values()].map(([name]) => String(name)));
    const awaitedCalls = [...new Set(names)].filter((name) => !name.startsWith('Blazor._internal.')).slice(0, 20);
    return { awaitedCalls, awaitsCircuit: circuit.isWaiting };
  }

  function abandon(): void {
    for (const pending of awaited) pending.clear();
    Object.assign(circuit, { pingsLeft: 0, isWaiting: false });
  }
  return { inFlight, catchUpWithServer, abandon };
}
