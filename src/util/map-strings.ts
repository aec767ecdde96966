import { isHttp } from './url.js';

/** Gets a string with the key that it stands under, and that key's own. */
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
