import { type Finding, type RuleResult, titleOf } from '../src/model/finding.js';
import type { Run } from '../src/model/run.js';
import { describeEvidence, findingsOf, printable } from './wording.js';

interface Case {
  name: string;
  outcome?: 'failure' | 'error' | 'skipped';
  message?: string;
  output?: string;
}

const escaped = (text: string): string => printable(text).replace(/[&<>"\n]/g, (char) => `&#${char.charCodeAt(0)};`);

const attributes = (values: Record<string, string | number | undefined>): string =>
  Object.entries(values)
    .flatMap(([name, value]) => (value === undefined ? [] : [` ${name}="${escaped(String(value))}"`]))
    .join('');

const describe = (finding: Finding): string =>
  [
    `${finding.severity} ${titleOf(finding)}: ${finding.message}`,
    `Fix: ${finding.fix}`,
    ...finding.evidence.slice(0, 20).map(describeEvidence),
  ].join('\n');

function caseOf({ rule, status, reason }: RuleResult, findings: Finding[]): Case {
  const output = findings.map(describe).join('\n\n') || undefined;
  const error = findings.find(({ severity }) => severity === 'error');
  if (error) return { name: rule, outcome: 'failure', message: error.message, output };
  const cause = findings.find(({ causedBy }) => causedBy)?.causedBy;
  if (cause) return { name: rule, outcome: 'skipped', message: `follows from ${titleOf(cause)}`, output };
  return status === 'passed' || status === 'found'
    ? { name: rule, output }
    : { name: rule, outcome: 'skipped', message: [status.replace('-', ' '), reason].filter(Boolean).join(': ') };
}

function countsOf(cases: Case[]) {
  const count = (outcome: Case['outcome']) => cases.filter((each) => each.outcome === outcome).length;
  return { tests: cases.length, failures: count('failure'), errors: count('error'), skipped: count('skipped') };
}

function caseXml(suite: string, { name, outcome, message, output = '' }: Case): string {
  const failed = outcome === 'failure' || outcome === 'error';
  const result = outcome ? `<${outcome}${attributes({ message })}>${failed ? escaped(output) : ''}</${outcome}>` : '';
  return `    <testcase${attributes({ classname: suite, name, time: 0 })}>${result}${output && !failed ? `<system-out>${escaped(output)}</system-out>` : ''}</testcase>`;
}

/** A suite for each deployment and a case for each rule. A warning passes, with its text as output. */
export function renderJunit(run: Run): string {
  const suites = [
    ...run.deployments
      .filter(({ rules }) => rules.length > 0)
      .map((site) => ({
        name: site.name,
        cases: site.rules.map((result) =>
          caseOf(
            result,
            findingsOf(run, site).filter(({ rule }) => rule === result.rule),
          ),
        ),
      })),
    ...run.problems.map(({ target, message }) => ({
      name: target,
      cases: [{ name: run.command, outcome: 'error', message } satisfies Case],
    })),
  ];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: 'bootlens', ...countsOf(suites.flatMap(({ cases }): Case[] => cases)), time: run.durationMs / 1000 })}>`,
    ...suites.flatMap(({ name, cases }) => [
      `  <testsuite${attributes({ name, ...countsOf(cases), timestamp: run.startedAt.slice(0, 19) })}>`,
      ...cases.map((each) => caseXml(name, each)),
      '  </testsuite>',
    ]),
    '</testsuites>\n',
  ].join('\n');
}
