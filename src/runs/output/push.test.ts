import { expect, onTestFinished, test } from 'vitest';
import { sampleRun } from '../../../reporters/runs.samples.js';
import { listen } from '../../hosts/serving/listen.js';
import { pushMetrics } from './push.js';

test('a refusal is quoted without the credentials that the gateway echoes', async () => {
  const { origin, close } = await listen(async (request, response) => {
    response.writeHead(401).end(`Wrong password open-sesame\nin ${request.headers.authorization}`);
  });
  onTestFinished(close);
  const { host } = new URL(origin);

  await expect(pushMetrics(sampleRun(), `http://ci:open-sesame@${host}`)).rejects.toThrow(
    `Can't push to http://${host}: HTTP 401 Wrong password REDACTED in REDACTED.`,
  );
});
