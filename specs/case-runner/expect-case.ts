// Holds a run against what its case expects. The fields of a case are described in docs/testing.md.
import { expect } from 'bootlens/playwright';
import { titlesOf } from '../../fixtures/recorded-runs.js';
import { errorsOf, expectPass, warningsOf } from '../expectations.js';

export const titleOf = ({ rule, cause }) => `${rule} ${cause}`;

/** The finding that a case is about. */
export const findingIn = ({ whole }, { first, finding = first }) =>
  whole.findings.find((each) => titleOf(each) === finding);

const matching = (pattern) =>
  typeof pattern === 'string' ? expect.stringContaining(pattern) : expect.stringMatching(pattern);

/** By the name of a field: how it is checked. `found` is the finding that the case is about. */
const checks = {
  first(title, result, found, { apart = [] }) {
    expect(result.run.findings.slice(0, 1).map(titleOf)).toEqual([title]);
    const errors = found.severity === 'error' ? [title, ...apart] : [];
    expect([errorsOf(result), result.run.verdict]).toEqual([errors, errors.length > 0 ? 'fail' : 'pass']);
  },
  finding: (title, { whole }) => expect(whole.findings.map(titleOf)).toContain(title),
  findings: (titles, { run }, _, { among = /./ }) =>
    expect(titlesOf(run).filter((title) => among.test(title))).toEqual(titles),
  passes(passes, result) {
    if (passes) expectPass(result);
    else expect(result.run.verdict).toBe('fail');
  },
  warnings: (titles, result) => expect(warningsOf(result)).toEqual(expect.arrayContaining(titles)),
  speed: (titles, { speed }) =>
    expect(speed.map((each) => `${each.severity} ${titleOf(each)}`)).toEqual(expect.arrayContaining(titles)),
  files: (patterns, _, found) => expect(found.urls).toEqual(patterns.map(matching)),
  message: (pattern, _, found) => expect(found.message).toEqual(matching(pattern)),
  says: (pattern, _, found) => expect(found.fix).toEqual(matching(pattern)),
  then: (title, { run }, found) =>
    expect(
      run.findings.filter(({ causedBy }) => causedBy && titleOf(causedBy) === titleOf(found)).map(titleOf),
    ).toContain(title),
  shows: (pattern, { stdout }) => expect(stdout).toEqual(matching(pattern)),
  headline: (text, { stdout }) => expect(stdout).toContain(`. ${text}.`),
  holds: (assertion, result, found) => assertion(result, found),
};

/** The fields that say what is expected. They can change with no new recording. */
export const EXPECTATIONS = [...Object.keys(checks), 'apart', 'among', 'remains', 'uncovers', 'holdsAfter'];

/** Adds the terminal's output to the error of an assertion that fails. */
function showing({ stdout }, assertion) {
  try {
    assertion();
  } catch (error) {
    throw new Error(`${error.message}\n\n${stdout}`, { cause: error });
  }
}

export function expectCase(entry, result) {
  const fields = Object.keys(checks).filter((field) => entry[field] !== undefined);
  expect(fields, 'a case must expect something').not.toEqual([]);
  showing(result, () => {
    expect(result.run.problems).toEqual([]);
    for (const field of fields) checks[field](entry[field], result, findingIn(result, entry), entry);
  });
}

export function expectCured(entry, before, after) {
  const { remains = [], apart = [], uncovers = apart, holdsAfter } = entry;
  showing(after, () => {
    expect(after.run.problems).toEqual([]);
    expect(findingIn(after, entry)).toBeUndefined();
    expect(after.run.findings.map(titleOf)).toEqual(expect.arrayContaining(remains));
    expect(errorsOf(after)).toEqual(uncovers);
    holdsAfter?.(after, before);
  });
}
