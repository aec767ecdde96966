import type { Changes, Writer } from '../config/changes.js';
import type { KnownHost, Remedy } from '../config/remedy.js';
import type { Dialect } from './headers-file.js';
import { headersFileWriter } from './write.js';

export function inHeadersFile(dialect: Dialect): KnownHost['remedies'] {
  const remedy = {
    how: 'at the end of wwwroot/_headers:',
    write: (changes: Changes) => headersFileWriter(dialect)('', changes),
  };
  return { caching: remedy, types: remedy, isolation: remedy };
}

export const inRedirectsFile = (writer: Writer): Remedy => ({
  how: 'at the end of wwwroot/_redirects, in place of any rule for every path:',
  write: (changes) => writer('', changes),
});
