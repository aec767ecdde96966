import { expect, test } from 'vitest';
import { readRecorded } from '../../../../fixtures/recorded-runs.js';
import { failedBoot } from '../../../model/evidence/evidence.samples.js';
import { runSchema } from '../../../model/run.js';
import { judge } from '../judge.js';

/** The healthy recording, as a web view would give it that stops at the script's syntax. No such web view runs here. */
function withSyntaxError(isScriptWhole) {
  const [site] = runSchema.parse(readRecorded('hybrid-healthy')).deployments;
  const script = site.files.find(({ kind }) => kind === 'loader');
  const text = "SyntaxError: Unexpected token '.'";
  const [cold] = site.visits;
  if (!isScriptWhole) delete script.answers[0].body.features;
  cold.boot = failedBoot({ reason: text });
  cold.document.blazor = false;
  cold.messages = [{ kind: 'page-error', text, url: script.url, by: 'page' }];
  return judge(site).findings.map(({ rule, cause }) => `${rule} ${cause}`);
}

test('a syntax error in a whole script blames the web view', () =>
  expect(withSyntaxError(true)).toEqual(['hybrid/start old-web-view', 'boot/failed error']));

test('one in a damaged script does not', () =>
  expect(withSyntaxError(false)).not.toContain('hybrid/start old-web-view'));
