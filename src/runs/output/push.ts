import { metricGroups } from '../../../reporters/prometheus.js';
import { settingsOf } from '../../config/settings.js';
import { redact } from '../../model/evidence/redact.js';
import { Client } from '../../system/http/client.js';
import type { Run } from '../../model/run.js';
import { accessTo } from '../../config/access.js';
import { BootlensError, messageOf } from '../../util/errors.js';
import { clip } from '../../util/format.js';
import { basicAuthIn, isHttp } from '../../util/url.js';

export function gatewayAt(text: string): URL {
  if (!isHttp(text) || !URL.canParse(text))
    throw new BootlensError('--push takes the http:// or https:// URL of a Pushgateway.');
  return new URL(text);
}

/** Replaces each deployment's metrics on a Pushgateway. The job is `bootlens`, unless the URL names one. */
export async function pushMetrics(run: Run, gateway: string, signal?: AbortSignal): Promise<void> {
  const url = gatewayAt(gateway);
  const { origin, pathname } = url;
  const path = pathname.replace(/\/+$/, '');
  const job =
    origin + (path.includes('/metrics/job') ? path : `${path.replace(/\/metrics$/, '')}/metrics/job/bootlens`);
  const settings = settingsOf({ timeout: '30s', basicAuth: basicAuthIn(url) });
  const access = accessTo(origin, settings);
  const client = new Client(settings, access, {}, signal);
  try {
    for (const { labels, text } of metricGroups(run)) {
      const group = Object.entries(labels).map(([name, value]) =>
        /^\w[\w.-]*$/.test(value) ? `/${name}/${value}` : `/${name}@base64/${Buffer.from(value).toString('base64url')}`,
      );
      const { statusCode, body } = await client.send(job + group.join(''), {
        method: 'PUT',
        headers: { 'content-type': 'text/plain; version=0.0.4' },
        body: text,
      });
      const answer = await body.text();
      if (statusCode >= 300) {
        const { reason } = redact({ reason: answer }, [access]);
        throw new Error(`HTTP ${statusCode} ${clip(reason.trim().replace(/\s+/g, ' '), 200)}`);
      }
    }
  } catch (error) {
    throw new BootlensError(`Can't push to ${origin}: ${messageOf(error)}.`);
  } finally {
    await client.close();
  }
}
