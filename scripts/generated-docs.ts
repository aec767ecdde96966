import { z } from 'zod';
import { configSchema } from '../src/model/config.js';
import { adviceOn, topicsOf } from '../src/judge/rules/explain.js';
import { rules } from '../src/judge/rules/index.js';
import type { Rule } from '../src/judge/rules/rule.js';
import { unique } from '../src/util/lists.js';
import { firstVersionsModule } from './first-versions.js';

const prose = (text: string): string => text.replace(/[<*_|]/g, '\\$&');

function sectionOf(rule: Rule): string[] {
  const causes = Object.entries(rule.causes).map(
    ([name, { says, fix, snippet, remedy }]) =>
      `| \`${name}\` | ${prose(says)} | ${prose(fix)}${snippet ? ` \`${snippet.replace(/\s*\n\s*/g, ' ').replaceAll('|', '\\|')}\`` : ''}${remedy ? ` [By host](#${remedy})` : ''} |`,
  );
  return [
    `### ${rule.id}`,
    '',
    `Default: ${rule.severity}. ${prose(rule.about)}`,
    '',
    '| Cause | What happened | Fix |',
    '| --- | --- | --- |',
    ...causes,
    '',
  ];
}

function rulesPage(): string {
  const advice = unique(rules.flatMap(topicsOf)).flatMap((topic) => [
    `### ${topic}`,
    '',
    ...adviceOn(topic).flatMap(({ host, how, snippet }) => [
      `On **${host}**, ${prose(how)}`,
      '',
      ...(snippet ? ['```', snippet, '```', ''] : []),
    ]),
  ]);
  return [
    '<!-- Written by "npm run docs" from src/judge/rules. -->',
    '# Rules',
    '',
    '`bootlens explain <rule>` prints the same text. An **error** means that some visitor is broken today, or that the',
    '304-free promise is. A **warning** means that it works, but the next deploy or a slow network will hurt.',
    '',
    'All files with one cause make one finding. A cause is named on evidence only, and is otherwise `unknown`.',
    '',
    'A finding follows from another if it is about the same file, or about a file or a message that the other leads to. It is',
    'then listed under its root as **info**, with `causedBy`, and is an error again if you switch that root off. A fault that',
    'explains no other finding is listed on its own. What stopped the boot is listed first.',
    '',
    'The fixes here are the general ones. A finding narrows its fix to your release, kind of app and host, and names your files.',
    '',
    '## Rules and causes',
    '',
    ...rules.toSorted((a, b) => a.id.localeCompare(b.id)).flatMap(sectionOf),
    '## Fixes by host',
    '',
    'These are for a .NET 10 app at the root of its host. A finding, and `bootlens fix`, write them for your own app.',
    '[Hosts](hosts.md) says how each was verified.',
    '',
    ...advice,
  ].join('\n');
}

/** Files that are committed, and made from the source. */
export const generated: Record<string, string> = {
  'docs/rules.md': rulesPage(),
  'src/dotnet/compat/first-versions.ts': firstVersionsModule(),
  'bootlens.schema.json': `${JSON.stringify(z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7', unrepresentable: 'any' }), null, 2)}\n`,
};
