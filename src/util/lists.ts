export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export const unique = <T>(items: Iterable<T> | undefined): T[] => [...new Set(items)];

export const uniqueBy = <T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] =>
  [...groupBy(items, keyOf).values()].map(([first]) => first);

export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Findings refer to a deployment by name, so no two share one. */
export function withUniqueNames<T extends { name: string }>(items: T[]): T[] {
  const taken = new Set<string>();
  return items.map((item) => {
    let name = item.name;
    for (let count = 2; taken.has(name); count++) name = `${item.name} (${count})`;
    taken.add(name);
    return { ...item, name };
  });
}

/** Sorts versions such as "9", "16.4" and "16.10", the oldest first. */
export const byVersion = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });
