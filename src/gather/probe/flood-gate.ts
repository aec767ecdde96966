// This code is sent into the page as source text, so it can use nothing from outside but its arguments.
import type { Fn } from './hooks.js';

export interface GateSetup {
  /** How many calls of each console method, and how many uncaught errors, pass untouched. */
  free: number;
  /** After those, how many different wordings pass, for each degree of urgency. */
  wordings: number;
  /** The sources of patterns. Lines that match one have room of their own, which no other line can use up. */
  urgent: string[];
}

/** The name of the stack frame that the gate puts on top of a line which it has looked at. */
export const GATE_FRAME = 'bootlensFloodGate';

/**
 * Thins out a flood of console lines or uncaught errors. The browser describes each one to every DevTools session, on
 * the page's own thread, and all other events queue behind them. So only the page itself can bound that cost.
 */
export function floodGate(scope: typeof globalThis, { free, wordings, urgent }: GateSetup): void {
  const patterns = urgent.map((source) => new RegExp(source));

  function wordsOf(value: unknown): string {
    if (typeof value === 'string') return value.slice(0, 1000);
    try {
      if (value instanceof Error) return `${value.constructor.name}: ${value.message.slice(0, 1000)}`;
    } catch {
      // An error's own getters may throw, and the page must not notice the gate.
    }
    return typeof value === 'boolean' ? String(value) : typeof value;
  }

  /** Makes a test that holds once for each wording. Lines that differ only in their numbers have the same one. */
  function noveltyTest(): (values: unknown[]) => boolean {
    const heard = new Map<number, Set<string>>();
    return (values) => {
      const text = values.slice(0, 5).map(wordsOf).join(' ');
      const urgency = patterns.findIndex((pattern) => pattern.test(text));
      const known = heard.get(urgency) ?? new Set();
      heard.set(urgency, known);
      if (known.size >= wordings) return false;
      const wording = text.replace(/\d+/g, '0');
      if (known.has(wording)) return false;
      known.add(wording);
      return true;
    };
  }

  const methods = scope.console as unknown as Record<string, unknown>;
  for (const [name, original] of Object.entries(methods)) {
    if (typeof original !== 'function' || ['context', 'createTask'].includes(name)) continue;
    const isNew = noveltyTest();
    let calls = 0;
    // The function takes its name from a property, since the bundler may rename anything else.
    const { bootlensFloodGate } = {
      bootlensFloodGate: (target: Fn, self: unknown, args: unknown[]): unknown =>
        isNew(args) ? Reflect.apply(target, self, args) : undefined,
    };
    methods[name] = new Proxy(original as Fn, {
      // With no trap a call goes straight through, so that the browser names the page's own script as its source.
      get apply() {
        return ++calls > free ? bootlensFloodGate : undefined;
      },
    });
  }

  // In a worker, cancelling an error would also keep it from the page's own handler.
  if (!('document' in scope)) return;
  const isNew = noveltyTest();
  let errors = 0;
  const thinOut = (event: Event, ...values: unknown[]) => {
    if (++errors > free && !isNew(values)) event.preventDefault();
  };
  scope.addEventListener('error', (event) => thinOut(event, event.error, event.message));
  scope.addEventListener('unhandledrejection', (event) => thinOut(event, event.reason));
}
