import { renderTerminal } from 'bootlens';

/** Nearly every fixture could load faster. So the speed findings stand apart from a result's run, under `speed`. */
export function withSpeedApart(run) {
  const isSpeed = ({ rule }) => rule.startsWith('speed/');
  const findings = run?.findings.filter((finding) => !isSpeed(finding) || finding.severity === 'error');
  return { run: run && { ...run, findings }, speed: run?.findings.filter(isSpeed), deployment: run?.deployments[0] };
}

export const resultOf = (run) => ({ ...withSpeedApart(run), whole: run, stdout: renderTerminal(run) });

/** The options that change how a run is judged. */
export const policyIn = ({ rules, ignore, budgets, tolerance, onlyNew, customRules, browsers }) => ({
  rules,
  ignore,
  budgets,
  tolerance,
  onlyNew,
  customRules,
  browsers,
});
