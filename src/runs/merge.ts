import { settingsOf } from '../config/settings.js';
import type { Options } from '../model/options.js';
import type { Run } from '../model/run.js';
import { assertKnownRules } from '../judge/rules/policy.js';
import { BootlensError } from '../util/errors.js';
import { sum, unique, withUniqueNames } from '../util/lists.js';
import { assemble, verdictOf } from './assemble.js';

function renamed(run: Run, nameOf: (name: string) => string): Run {
  const pair = <T extends { baseline: string; candidate: string }>(each: T): T => ({
    ...each,
    baseline: nameOf(each.baseline),
    candidate: nameOf(each.candidate),
  });
  return {
    ...run,
    deployments: run.deployments.map((site) => ({
      ...site,
      name: nameOf(site.name),
      upgrade: site.upgrade && { ...site.upgrade, from: nameOf(site.upgrade.from) },
    })),
    findings: run.findings.map((finding) => ({ ...finding, deployment: nameOf(finding.deployment) })),
    comparisons: run.comparisons.map(pair),
    differences: run.differences.map(pair),
  };
}

/** One run that holds all that the given ones do. Deployments of the same name are numbered. */
export function mergeRuns(runs: Run[]): Run {
  const [first] = runs;
  if (!first) throw new BootlensError('There is no run to merge.');
  if (runs.length === 1) return first;
  const names = withUniqueNames(
    runs.flatMap((run, index) => run.deployments.map(({ name }) => ({ index, was: name, name }))),
  );
  const parts = runs.map((run, index) =>
    renamed(run, (name) => names.find((each) => each.index === index && each.was === name)?.name ?? name),
  );
  const commands = unique(runs.map(({ command }) => command));
  const [findings, problems] = [parts.flatMap((run) => run.findings), parts.flatMap((run) => run.problems)];
  return {
    ...first,
    verdict: verdictOf({ findings, problems }),
    command: commands.length === 1 ? first.command : 'report',
    startedAt: runs.map(({ startedAt }) => startedAt).sort()[0] ?? first.startedAt,
    durationMs: sum(runs.map(({ durationMs }) => durationMs)),
    deployments: parts.flatMap(({ deployments, environment }) =>
      deployments.map((site) => ({ ...site, environment: site.environment ?? environment })),
    ),
    findings,
    comparisons: parts.flatMap((run) => run.comparisons),
    differences: parts.flatMap((run) => run.differences),
    problems,
    notes: unique(parts.flatMap((run) => run.notes)),
  };
}

/** Applies the rules to a run's saved evidence again, under other severities, ignores, budgets or tolerances. */
export function rejudge(run: Run, options: Options | ((deployment: string) => Options) = {}): Run {
  const onlyNew = run.findings.some(({ known }) => known);
  // A merged run can hold several comparisons, each of which starts with its baseline.
  const groups: Run['deployments'][] = [];
  for (const site of run.deployments) {
    const baseline = run.differences.find(({ candidate }) => candidate === site.name)?.baseline;
    const group = groups.find(([first]) => first?.name === baseline);
    if (group) group.push(site);
    else groups.push([site]);
  }
  const outcomes = groups.map((sites) => {
    const entries = sites.map(({ rules, timings, ...site }) => ({
      site,
      policy: settingsOf({ onlyNew, ...(typeof options === 'function' ? options(site.name) : options) }),
    }));
    for (const { policy } of entries) assertKnownRules(policy);
    return assemble(entries, run.environment);
  });
  const findings = outcomes.flatMap((outcome) => outcome.findings);
  return {
    ...run,
    verdict: verdictOf({ findings, problems: run.problems }),
    deployments: outcomes.flatMap((outcome) => outcome.deployments),
    findings,
    comparisons: outcomes.flatMap((outcome) => outcome.comparisons),
    differences: outcomes.flatMap((outcome) => outcome.differences),
  };
}
