import { expect } from 'bootlens/playwright';

const findingsAt = (severity, run) => run.findings.filter((finding) => finding.severity === severity);
const titles = (findings) => findings.map(({ rule, cause }) => `${rule} ${cause}`);
export const warningsOf = ({ run }) => titles(findingsAt('warning', run));
export const fileNames = (finding) => finding.urls.map((url) => decodeURIComponent(url.split('/').pop()));

/** The verdict, and for a run of the CLI its exit code. */
function expectVerdict(result, verdict) {
  expect(result.run.verdict).toBe(verdict);
  if ('code' in result) expect(result.code).toBe({ pass: 0, fail: 1 }[verdict]);
}

export function expectPass(result) {
  expect(result.run && titles(findingsAt('error', result.run)), result.stdout + result.stderr).toEqual([]);
  expectVerdict(result, 'pass');
}

/** It fails, with this error and no other. With `files`, each URL matches one pattern. */
export function expectOnlyError(result, title, files) {
  expect(result.run && titles(findingsAt('error', result.run)), result.stdout + result.stderr).toEqual([title]);
  expectVerdict(result, 'fail');
  const [finding] = findingsAt('error', result.run);
  if (files) expect(finding.urls).toEqual(files.map((pattern) => expect.stringMatching(pattern)));
  return finding;
}

export function expectRefusal(result, pattern) {
  const lines = result.stderr.trim().split('\n');
  expect(lines.filter((line) => line.startsWith('bootlens: ') || line.startsWith('error: '))).toEqual([
    expect.stringMatching(pattern),
  ]);
  expect(result.stderr).not.toMatch(/\n\s+at .*:\d+:\d+/);
  expect(result.code).toBe(2);
}

export const statusOf = ({ deployment }, id) => deployment.rules.find(({ rule }) => rule === id).status;
export const findingOf = ({ run }, id) => run.findings.find(({ rule }) => rule === id);
export const errorsOf = ({ run }) => titles(findingsAt('error', run));
export const outcomesOf = ({ deployment }) => deployment.visits.map(({ kind, boot }) => `${kind} ${boot.outcome}`);
