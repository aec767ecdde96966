import { usesWebAssembly } from '../../dotnet/identify.js';
import type { Site } from '../../model/run.js';
import { Missing, notApplicable, type Context, type NotChecked, type Rule } from './rule.js';

const notChecked = (reason: string): NotChecked => ({ status: 'not-checked', reason });

/** A rule's hits, or why it has none to give. An empty list means that it had all its evidence, and passed. */
export function applyRule(rule: Rule, site: Site, context: Context): ReturnType<Rule['judge']> {
  if (rule.servedOnly && (site.webView ?? site.extension)) return notApplicable('no web server delivers the app');
  if (rule.wasmOnly && !usesWebAssembly(site.app))
    return notApplicable(
      `the page runs ${site.app.kind === 'blazor-hybrid' ? "in the app's process" : 'on the server'}, not in WebAssembly`,
    );
  if (site.timedOnly && !rule.seesSamples) return notChecked('the site was only measured');
  const exemption = rule.notApplicableIf?.(site, context);
  if (exemption) return notApplicable(exemption);

  const evidence: Record<string, unknown> = {};
  for (const [key, need] of Object.entries(rule.needs)) {
    const found = need.find(site, context);
    if (found instanceof Missing) return notChecked(found.reason);
    evidence[key] = found;
  }
  const hits = rule.judge(site, { ...context, ...evidence });
  if (!Array.isArray(hits) || hits.length > 0) return hits;
  const gap = rule.needsToPass?.map((need) => need.find(site, context)).find((found) => found instanceof Missing);
  return gap ? notChecked(gap.reason) : [];
}
