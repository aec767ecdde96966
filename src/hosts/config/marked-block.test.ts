import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exampleLayout } from './layout.js';
import { besideUsersLines, BLOCK_END, BLOCK_START, withBlockIn } from './marked-block.js';

const ADMIN = 'location /admin/ {\n    auth_basic "Staff";\n    gzip off;\n}\n';
const changes = { layout: exampleLayout, revalidate: true, fallback: true, compression: true };

test('whatever stands above and below the block stays, and a second run changes nothing', () => {
  const text = fc
    .array(fc.constantFrom('# A note\n', ADMIN, '\n', 'proxy_pass http://api;\n', '# bootlens is above\n'))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(text, text, fc.constantFrom('\n', '\r\n'), (above, below, end) => {
      const ended = (lines) => lines.replaceAll('\n', end);
      const next = withBlockIn(ended(`${above}# BEGIN bootlens\nold;\n${BLOCK_END}\n${below}`), 'new;');
      expect(next).toBe(ended(`${above}${BLOCK_START}\nnew;\n${BLOCK_END}\n${below}`));
      expect(withBlockIn(next, 'new;')).toBe(next);
    }),
  );
});

test.each([
  'server {}',
  `${BLOCK_START}\nold;`,
  `${BLOCK_END}\n${BLOCK_START}\n`,
  `${BLOCK_START}\n${BLOCK_END}\n`.repeat(2),
])('a file whose marks do not say where the block is gets none: %j', (text) =>
  expect(withBlockIn(text, 'new;')).toBeUndefined(),
);

test.each([
  ['nginx', ADMIN],
  ['apache', '<Files "secret">\n    Require all denied\n</Files>\nRewriteEngine On\nAddType font/woff2 .woff2\n'],
  ['caddy', 'basicauth /admin/* {\n    staff hash\n}\n'],
])("in a file that an earlier release wrote for %s, the user's additions stay, wherever they are", (server, own) => {
  const old = readFileSync(`fixtures/stored/blocks/${server}.txt`, 'utf8');
  const expected = `${BLOCK_START}\nnew;\n${BLOCK_END}\n${own}`;
  for (const text of [old + own, old.replace('\n\n', `\n${own}\n`)])
    expect(withBlockIn(text, 'new;').trimEnd()).toBe(expected.trimEnd());
});

test("the block leaves out what the user's own lines beside it set, and not what a nested block sets", () => {
  const beside = (own) =>
    besideUsersLines('nginx', `server {\n${own}${BLOCK_START}\n${BLOCK_END}\n}\ngzip on;\n`, changes);
  expect(beside('gzip on;\n')).toEqual({ changes: { ...changes, compression: undefined }, theirs: ['gzip on;'] });
  expect(beside(ADMIN)).toEqual({ changes, theirs: [] });
});
