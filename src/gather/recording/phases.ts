import { z } from 'zod';
import { isDotnetScript, isLoaderUrl, isManifestName } from '../../dotnet/names.js';
import type { Phases } from '../../model/timing.js';
import { attempt } from '../../util/wait.js';
import type { ProbeReport } from '../probe/report.js';
import type { Evaluate } from './evaluate.js';

const timelineSchema = z.array(z.tuple([z.string(), z.string(), z.number()]));

/** Runs in the page. It waits for a frame, so that the paint of the first render is in the timeline. */
async function readTimeline(): Promise<z.infer<typeof timelineSchema>> {
  await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  const observer = new PerformanceObserver(() => undefined);
  observer.observe({ type: 'largest-contentful-paint', buffered: true });
  return [...performance.getEntries(), ...observer.takeRecords()].map((entry) => [
    entry.entryType,
    entry.name,
    'responseEnd' in entry ? Number(entry.responseEnd) : entry.startTime,
  ]);
}

export async function readPhases(
  evaluate: Evaluate,
  { runtimeMs, renderMs, circuitMs }: ProbeReport,
  readyMs: number | null,
): Promise<Phases | undefined> {
  const timeline = timelineSchema.safeParse(await attempt(5000, evaluate(`(${readTimeline.toString()})()`))).data;
  if (!timeline) return undefined;
  const last = (type: string, matches: (name: string) => boolean = () => true, until = Infinity) => {
    const times = timeline
      .filter(([entryType, name, at]) => entryType === type && at <= until && matches(name))
      .map(([, , at]) => at);
    return times.length > 0 ? Math.max(...times) : null;
  };
  const bootEnd = readyMs ?? Infinity;
  return {
    document: last('navigation'),
    manifest: last('resource', isManifestName, bootEnd) ?? last('resource', isDotnetScript, bootEnd),
    lastResource: last('resource', isLoaderUrl, bootEnd),
    runtime: runtimeMs,
    firstRender: renderMs ?? circuitMs,
    fcp: last('paint', (name) => name === 'first-contentful-paint'),
    lcp: last('largest-contentful-paint'),
  };
}
