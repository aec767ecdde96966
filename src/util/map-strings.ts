import { isHttp } from './url.js';

/** Changes one string. `key` is the property that holds it, and `parent` the property one level up. */
export type StringChange = (text: string, key: string, parent: string) => string | undefined;

/** A copy of plain data with each string changed, also a URL that serves as a key. What is under `untouched` stays. */
export function mapStrings(data: unknown, change: StringChange, untouched: string): unknown {
  function mapped(value: unknown, key: string, parent: string): unknown {
    if (key === untouched) return value;
    if (typeof value === 'string') return change(value, key, parent);
    if (Array.isArray(value)) return value.map((item) => mapped(item, key, ''));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, child]) => [
        isHttp(name) ? change(name, '', '') : name,
        mapped(child, name, key),
      ]),
    );
  }
  return mapped(data, '', '');
}
