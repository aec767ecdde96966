// Advice is code. Each cure breaks a real app, reads the first finding, follows its fix, and checks again.
import { dirname } from 'node:path';
import { renderTerminal, upgrade } from 'bootlens';
import { appCode } from './cures/app-code.js';
import { delivery } from './cures/delivery.js';
import { pageFaults } from './cures/page.js';
import { requests } from './cures/requests.js';
import { servers } from './cures/servers.js';
import { test } from './cures/tools.js';
import { workers } from './cures/workers.js';
import { expectPass } from './expectations.js';
import { expect } from './harness.js';

/**
 * A cure has `when`, `first` (the first finding, as "rule cause") and `says` (a pattern for its fix). `make` sets the site
 * up: broken, or with the fix followed if it is given that finding. It returns a target, a target with options, or the two
 * sides of an upgrade. Optional: `then` is a consequence, `apart` lists other errors, `remains` has what the mended site
 * still gets, `shows` is a pattern for the terminal's output, and `headline` its last words.
 */
const cures = [...appCode, ...pageFaults, ...delivery, ...requests, ...servers, ...workers];

// The logging server neither compresses nor marks anything immutable.
const rules = { 'delivery/compression': 'off', 'cache/not-immutable': 'off' };
const titleOf = ({ rule, cause }) => `${rule} ${cause}`;
const errorsIn = ({ findings }) => findings.filter(({ severity }) => severity === 'error').map(titleOf);

const ruleOf = ({ first }) => first.split(' ')[0];
const tagOf = (cure) => (cure === cures.find((other) => ruleOf(other) === ruleOf(cure)) ? [] : '@exhaustive');
const tagged = cures.map((cure) => ({ tag: tagOf(cure), ...cure }));

for (const { when, first, says, make, then, apart = [], remains = [], shows, headline, tag } of tagged)
  test(`${first}, when ${when}`, { tag }, async ({ tools, check }) => {
    async function runOn(made) {
      if (made.from) return upgrade(made.from, made.to, { rules, ...made.options });
      const [target, options] = [made].flat();
      return (await check(target, { ...options, rules: { ...rules, ...options?.rules } })).run;
    }
    const broken = await runOn(await make(tools));
    const [finding] = broken.findings;
    const printed = renderTerminal(broken);
    expect(finding && titleOf(finding), printed).toBe(first);
    expect(errorsIn(broken).slice(1), printed).toEqual(apart);
    expect(finding.fix).toMatch(says);
    if (then)
      expect(broken.findings.filter(({ causedBy }) => causedBy && titleOf(causedBy) === first).map(titleOf)).toContain(
        then,
      );
    if (shows) expect(printed).toMatch(shows);
    if (headline) expect(printed).toContain(`. ${headline}.`);

    const mended = await runOn(await make(tools, finding));
    expect(mended.problems).toEqual([]);
    expect(mended.findings.map(titleOf), renderTerminal(mended)).not.toContain(first);
    expect(mended.findings.map(titleOf)).toEqual(expect.arrayContaining(remains));
    expect(errorsIn(mended), renderTerminal(mended)).toEqual(apart);
  });

test('an app that StaticWebAssetBasePath has put below wwwroot is checked there', async ({ tools, check }) => {
  const result = await check(dirname(await tools.copied('startup-nested')));
  expectPass(result);
  expect(result.deployment.folder).toMatch(/wwwroot.Test$/);
  expect(result.stdout).toContain('The app is in wwwroot/Test');
});
