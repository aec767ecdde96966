import { z } from 'zod';
import { configSchema } from '../src/model/config.js';
import { adviceOn, topicsOf } from '../src/rules/explain.js';
import { rules } from '../src/rules/index.js';
import type { Rule } from '../src/rules/rule.js';
import { unique } from '../src/util/lists.js';

const prose = (text: string): string => text.replace(/[<*_|]/g, '\\$&');

function sectionOf(rule: Rule): string[] {
  const causes = Object.entries(rule.causes).map(
    ([name, { says, fix, snippet, remedy }]) =>
      `| \`${name}\` | ${prose(says)} | ${prose(fix)}${snippet ? ` \`${snippet}\`` : ''}${remedy ? ` [By host](#${remedy})` : ''} |`,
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
    '<!-- Written by "npm run docs" from src/rules. -->',
    '# Rules',
    '',
    '`bootlens explain <rule>` prints the same text. An **error** means that some visitor is broken today, or that the',
    '304-free promise is. A **warning** means that it works, but the next deploy or a slow network will hurt.',
    '',
    'All files with one cause make one finding. A finding that follows from another is listed under it as **info**, with',
    '`causedBy`; it is an error again if you switch its cause off. A cause is named on evidence only, and is otherwise',
    '`unknown`.',
    '',
    '## Rules and causes',
    '',
    ...rules.toSorted((a, b) => a.id.localeCompare(b.id)).flatMap(sectionOf),
    '## Fixes by host',
    '',
    "The tests apply nginx's caching, compression and fallback settings to a real nginx. The others have not been run on their hosts.",
    '',
    ...advice,
  ].join('\n');
}

/** Files that are committed, and made from the source. */
export const generated: Record<string, string> = {
  'docs/rules.md': rulesPage(),
  'bootlens.schema.json': `${JSON.stringify(z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7', unrepresentable: 'any' }), null, 2)}\n`,
};
