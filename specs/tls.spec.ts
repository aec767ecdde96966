// The sweep reaches what the browser reached, and trusts no more than that.
import { on } from '../fixtures/faults.js';
import { startHttp2Front } from '../fixtures/http2-front.js';
import { expect, expectOnlyError, expectPass, test as base } from './harness.js';

const test = base.extend({
  front: async ({}, use) => {
    const fronts = [];
    await use(async ({ origin }) => {
      const front = await startHttp2Front(origin);
      fronts.push(front);
      return { ...front, env: { BOOTLENS_BROWSER_ARGS: `${process.env.BOOTLENS_BROWSER_ARGS} ${front.trustSwitch}` } };
    });
    for (const front of fronts) front.close();
  },
});

test('a host that speaks HTTP/2 only, with a certificate that only the browser trusts', async ({
  site,
  front,
  bootlens,
}) => {
  const { url, env } = await front(await site('3.2'));
  const result = await bootlens(['check', url], env);
  expectPass(result);
  expect(result.deployment.rules).toContainEqual({ rule: 'integrity/mismatch', status: 'passed' });
  expectPass(await bootlens(['check', url, '--no-browser', '--insecure']));
  expectPass(await bootlens(['upgrade', url, url], env));
});

test('the sweep refuses a certificate other than the one that the browser accepted', async ({
  site,
  front,
  bootlens,
}) => {
  // The browser keeps its one connection. The sweep has to open a new one.
  const secure = await front(await site('3.2', [on(/^index\.html$/, () => secure.changeCertificate())]));
  const finding = expectOnlyError(await bootlens(['check', secure.url], secure.env), 'check/incomplete sweep');
  expect(finding.evidence[0].seen).toMatch(/certificate/);
});
