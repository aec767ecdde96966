// The upgrade command: its deploy command, and its proxy. What it finds is in cases/upgrades.ts.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { basicAuth, page, setHeaders } from '../fixtures/faults.js';
import { hostPage, realApp } from '../fixtures/real-apps.js';
import { expect, expectOnlyError, expectPass, expectRefusal, fileNames, logDuring, logLines, test } from './harness.js';

const FOR_A_DAY = { 'cache-control': 'max-age=86400' };
const afterOf = ({ run }) => run.deployments[1];

test('--deploy: a cached dotnet.js across a runtime change fails', async ({ site, bootlens }) => {
  const [next, deploy] = [await realApp('9'), `node -e "fetch(process.argv[1])" `];
  const server = await site('8', [
    setHeaders(/\/dotnet\.js$/, FOR_A_DAY),
    (_, { path }) => void (path === 'go.deploy' && server.deploy(next)),
  ]);
  const result = await bootlens(['upgrade', server.url, '--deploy', `${deploy}${server.url}go.deploy`]);
  expect(fileNames(expectOnlyError(result, 'upgrade/failed cached-file'))).toEqual(['dotnet.js']);
  const { visits } = afterOf(result);
  expect(visits.map(({ boot }) => boot.outcome).slice(0, 2)).toEqual(['ready', 'failed']);
  expect(
    logLines(logDuring(server.log, visits, visits[1])).filter((line) => /dotnet\.js|boot\.json/.test(line)),
  ).toEqual(['200 /_framework/blazor.boot.json']);
  expect(readFileSync(join(result.out, 'index.html'), 'utf8')).toContain('Cache-Control: max-age=86400; 24 hours');
});

test('the proxy follows a redirect to a base path, and keeps credentials to itself', async ({
  site,
  bootlens,
  copy,
}) => {
  const head = '<base href="/app/">';
  const toBase = (reply, { request }) =>
    void (
      request.url === '/' &&
      Object.assign(reply, { status: 301, headers: { location: `http://${request.headers.host}/app/` } })
    );
  const old = await site('3.2', [page({ head }), toBase, basicAuth('ci:secret')], '/app/');
  const root = await copy('3.2');
  expectRefusal(
    await bootlens(['upgrade', old.origin, root, '--basic-auth', 'ci:secret']),
    /publish both with the same base/,
  );
  writeFileSync(join(root, 'index.html'), hostPage({ head }));
  const result = await bootlens(['upgrade', old.origin, root, '--basic-auth', 'ci:secret']);
  expectPass(result);
  expect(afterOf(result).visits[1].requests.filter(({ url }) => url.endsWith('.dll'))).toEqual([]);
  expect(result.stdout).toContain('this deploy tested nothing new');
});
