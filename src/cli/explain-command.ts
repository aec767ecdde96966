import { table, wrap } from '../../reporters/text-layout.js';
import { didYouMean } from '../util/did-you-mean.js';
import { BootlensError } from '../util/errors.js';
import rules from './explained-rules.js';

function ruleNamed(id: string): (typeof rules)[number] {
  const rule =
    rules.find((candidate) => candidate.id === id) ??
    rules.find(({ causes }) => id !== 'unknown' && causes.some(({ name }) => name === id));
  if (rule) return rule;
  const ids = rules.map((known) => known.id);
  throw new BootlensError(`There is no rule "${id}".${didYouMean(id, ids)}`);
}

export function explainCommand(id: string | undefined): void {
  if (id === undefined) {
    const rows = rules.map((rule) => [rule.id, rule.severity, rule.about.split(/(?<=\.) /)[0] ?? '']);
    return console.log(table(rows.sort(), 3).join('\n'));
  }
  const rule = ruleNamed(id);
  const width = Math.min(process.stdout.columns || 100, 100);
  const prose = (text: string, indent: string) => wrap(text, width - indent.length).map((line) => indent + line);
  const causes = rule.causes.flatMap(({ name, says, fix, snippet }) => [
    '',
    `  ${name}`,
    ...prose(`${says}.`, '    '),
    ...prose(`Fix: ${fix} ${snippet}`.trim(), '    '),
  ]);
  const byHost = rule.topics.flatMap(({ topic, advice }) => [
    '',
    `By host (${topic}):`,
    ...advice.flatMap(({ host, how, snippet }) => [
      '',
      ...prose(`On ${host}, ${how}`, '  '),
      ...(snippet?.split('\n').map((line) => `      ${line}`) ?? []),
    ]),
  ]);
  console.log(
    [`${rule.id} (${rule.severity})`, '', ...prose(rule.about, ''), '', 'Causes:', ...causes, ...byHost].join('\n'),
  );
}
