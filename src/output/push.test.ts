import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { sampleRun } from '../../reporters/runs.samples.js';
import { pushMetrics } from './push.js';

test('a refusal is quoted without the credentials that the gateway echoes', async () => {
  const gateway = createServer((request, response) =>
    response.writeHead(401).end(`Wrong password open-sesame\nin ${request.headers.authorization}`),
  ).listen(0, '127.0.0.1');
  onTestFinished(() => gateway.close());
  await once(gateway, 'listening');
  const host = `127.0.0.1:${gateway.address().port}`;

  await expect(pushMetrics(sampleRun(), `http://ci:open-sesame@${host}`)).rejects.toThrow(
    `Can't push to http://${host}: HTTP 401 Wrong password REDACTED in REDACTED.`,
  );
});
