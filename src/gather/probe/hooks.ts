// This code is sent into the page as source text, so it can use nothing from outside but its arguments.
export type Fn = (...args: unknown[]) => unknown;
export type Bag = Record<string, unknown>;

export type Hooks = ReturnType<typeof createHooks>;

/** Ways to watch the page that leave its behaviour as it is. */
export function createHooks() {
  const isBag = (value: unknown): value is Bag =>
    (typeof value === 'object' && value !== null) || typeof value === 'function';

  /** Passes every value of a property, present or future, through `adopt`. */
  function onSet(owner: unknown, name: string, adopt: (value: unknown) => unknown): void {
    if (!isBag(owner)) return;
    let value = owner[name] === undefined ? undefined : adopt(owner[name]);
    Object.defineProperty(owner, name, {
      configurable: true,
      enumerable: true,
      get: () => value,
      set: (next) => void (value = next === value ? next : adopt(next)),
    });
  }

  function around(original: unknown, watch: (call: () => unknown, args: unknown[], self: unknown) => unknown): unknown {
    if (typeof original !== 'function') return original;
    return new Proxy(original as Fn, {
      apply: (fn, self, args: unknown[]) => watch(() => Reflect.apply(fn, self, args), args, self),
    });
  }

  function wrap(owner: unknown, name: string, watch: Parameters<typeof around>[1]): void {
    if (isBag(owner) && typeof owner[name] === 'function') owner[name] = around(owner[name], watch);
  }

  const dig = (start: unknown, ...path: string[]): unknown =>
    path.reduce((at, key) => (isBag(at) ? at[key] : undefined), start);

  return { onSet, around, wrap, dig };
}
