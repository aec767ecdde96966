import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { createProgram } from './cli/program.js';
import { readHistory, readRun, rejudge, renderDashboard, renderHtml } from './index.js';
import { configSchema } from './model/config.js';
import { publicSurface } from './public-surface.samples.js';

const read = (path) => readFileSync(path, 'utf8');

test('the public names are those that were promised', () => {
  expect(publicSurface()).toEqual(JSON.parse(read('src/public-surface.json')));
});

test('a run of schema version 1 opens whole, renders, and can be judged again', () => {
  const path = 'fixtures/stored/v1/run.json';
  const run = readRun(path);
  expect(run).toMatchObject(JSON.parse(read(path)));
  expect(renderHtml(run)).toContain('regression/size');
  expect(
    rejudge(run)
      .findings.filter(({ severity }) => severity === 'error')
      .map(({ rule }) => rule),
  ).toEqual(['regression/size', 'regression/requests']);
});

test('a history of schema version 1 opens whole, and renders', () => {
  const path = 'fixtures/stored/v1/history.jsonl';
  expect(readHistory(path)).toMatchObject({ damaged: [], entries: [JSON.parse(read(path))] });
  expect(renderDashboard(readHistory(path).entries)).toContain('main 01234567');
});

const docs = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map(read)
  .join('\n');

test.each([...docs.matchAll(/^```jsonc\n([^]*?)^```/gm)].map(([, text]) => text))(
  'config sample %# in the docs is valid',
  (text) => {
    expect(configSchema.safeParse(parse(text)).error).toBeUndefined();
  },
);

test.each(
  [
    ...docs.matchAll(
      /^ *(?:bootlens|npm start --) ((?:check|upgrade|measure|compare|profile|report|dashboard|fix|serve|init|explain)\b[^#\n]*)/gm,
    ),
  ].map(([, line]) => line.trim()),
)('the docs’ "bootlens %s" parses', async (line) => {
  const program = createProgram();
  let ran;
  for (const command of program.commands) command.action(() => void (ran = command.name()));
  const words = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
  await program.parseAsync(words, { from: 'user' });
  expect(ran).toBe(words[0]);
});

test('the docs name every config key', () => {
  expect(
    Object.keys(configSchema.shape).filter(
      (key) => key !== '$schema' && !read('docs/config.md').includes(`\`${key}\``),
    ),
  ).toEqual([]);
});
