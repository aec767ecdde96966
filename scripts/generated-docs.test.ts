import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { generated } from './generated-docs.js';

test.each(Object.keys(generated))('%s is up to date (npm run docs)', (path) => {
  expect(readFileSync(path, 'utf8')).toBe(generated[path]);
});
