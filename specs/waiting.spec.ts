// What a visit waits for, as the command line sets and shows it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtApp } from '../fixtures/built-apps.js';
import { missing, neverAnswered, noWorker } from '../fixtures/faults.js';
import { expectOnlyError } from './expectations.js';
import { expect, expectPass, expectRefusal } from './harness.js';
import { test, titlesOf } from './team-harness.js';

const JOURNEY = `export default async (page) => {
  await page.getByRole('button').click();
  await page.locator('output:not(:empty)').waitFor();
  await page.getByRole('link').click();
  await page.locator('#report').waitFor();
};`;

test('a long poll is a note that names it, and --verbose tells of it as it happens', async ({ deployed, bootlens }) => {
  const server = await deployed({ faults: [neverAnswered(/^changes/)], settings: { Orders: { Then: 'long-poll' } } });
  const result = await bootlens(['check', server.url, '--settle', '6s', '--verbose']);
  expectPass(result);
  expect(titlesOf(result)).toEqual(['info boot/unsettled open']);
  expect(result.stdout).toContain(`GET ${server.api.url}changes`);
  expect(result.stderr).toContain(`cold: waiting for GET ${server.api.url}changes`);
  expect(result.deployment.visits.map(({ boot }) => boot.settledMs)).toEqual([undefined, undefined]);
});

test('a journey in the config runs, and the lazy assembly that it loads is recorded', async ({
  site,
  bootlens,
  work,
}) => {
  writeFileSync(join(work, 'journey.mjs'), JOURNEY);
  writeFileSync(join(work, 'bootlens.config.json'), '{ "journey": "./journey.mjs" }');
  const result = await bootlens([
    'check',
    (await site(await builtApp('pwa', 9), [noWorker, missing(/Gauge\.razor\.js$|service-worker/)])).url,
  ]);
  expectOnlyError(result, 'assets/missing own', [/Gauge\.razor\.js$/]);
  expect(result.run.findings[1]).toMatchObject({
    rule: 'assets/interop',
    cause: 'module-import',
    causedBy: { rule: 'assets/missing' },
  });
  expect(result.deployment.visits[0].cacheStorage[0].keys).toContainEqual(expect.stringContaining('/Reports.'));
});

test('a --ready that can never be true is refused', async ({ site, bootlens }) => {
  expectRefusal(await bootlens(['check', (await site('3.2')).url, '--ready', '#a >> (']), /neither a CSS selector nor/);
});
