import { table, wrap } from '../../reporters/text-layout.js';
import { adviceOn, ruleNamed, topicsOf } from '../judge/rules/explain.js';
import { rules } from '../judge/rules/index.js';

export function explainCommand(id: string | undefined): void {
  if (id === undefined) {
    const rows = rules.map((rule) => [rule.id, rule.severity, rule.about.split(/(?<=\.) /)[0] ?? '']);
    return console.log(table(rows.sort(), 3).join('\n'));
  }
  const rule = ruleNamed(id);
  const width = Math.min(process.stdout.columns || 100, 100);
  const prose = (text: string, indent: string) => wrap(text, width - indent.length).map((line) => indent + line);
  const causes = Object.entries(rule.causes).flatMap(([name, { says, fix, snippet = '' }]) => [
    '',
    `  ${name}`,
    ...prose(`${says}.`, '    '),
    ...prose(`Fix: ${fix} ${snippet}`.trim(), '    '),
  ]);
  const advice = topicsOf(rule).flatMap((topic) => [
    '',
    `By host (${topic}):`,
    ...adviceOn(topic).flatMap(({ host, how, snippet }) => [
      '',
      ...prose(`On ${host}, ${how}`, '  '),
      ...(snippet?.split('\n').map((line) => `      ${line}`) ?? []),
    ]),
  ]);
  console.log(
    [`${rule.id} (${rule.severity})`, '', ...prose(rule.about, ''), '', 'Causes:', ...causes, ...advice].join('\n'),
  );
}
