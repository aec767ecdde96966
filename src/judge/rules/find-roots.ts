import type { Severity } from '../../model/finding.js';
import { groupBy } from '../../util/lists.js';
import type { Hit, Rule } from './rule.js';

/** A hit, with the rule that made it and the severity that it has on its own. */
export interface Observation {
  rule: Rule;
  hit: Hit;
  severity: Severity;
}

const SEVERITIES: Severity[] = ['error', 'warning', 'info'];
export const rankOf = (severity: Severity): number => SEVERITIES.indexOf(severity);

function indexBy(
  all: Observation[],
  keysOf: (hit: Hit) => string[] | undefined,
): (key: string | undefined) => Observation[] {
  const pairs = all.flatMap((each) => (keysOf(each.hit) ?? []).map((key) => ({ key, each })));
  const groups = groupBy<(typeof pairs)[number], string | undefined>(pairs, ({ key }) => key);
  return (key) => groups.get(key)?.map(({ each }) => each) ?? [];
}

/**
 * For each observation that another one explains, the root at the end of that chain. One explains another only on
 * evidence: it is about the same file, it leads to that file or message, or it stopped the boot that the other reports.
 */
export function findRoots(all: Observation[]): Map<Observation, Observation> {
  const about = indexBy(all, ({ url }) => (url ? [url] : []));
  const leadingToUrl = indexBy(all, ({ leadsTo }) => leadsTo?.urls);
  const leadingToText = indexBy(all, ({ leadsTo }) => leadsTo?.texts);
  const leadingToRule = indexBy(all, ({ leadsTo }) => leadsTo?.rules);
  const bootStoppers = all.filter(({ hit }) => hit.stopsBoot);

  function explanationsOf({ rule: { id, follows = [] }, hit }: Observation): Observation[] {
    const sameFile =
      follows === 'boot'
        ? bootStoppers
        : follows.flatMap((cause) => about(hit.url).filter(({ rule }) => rule.id === cause));
    // Two visits may give the same hit, and neither explains the other.
    return [...leadingToText(hit.seen), ...leadingToUrl(hit.url), ...leadingToRule(id), ...sameFile].filter(
      (other) => other.rule.id !== id || other.hit.cause !== hit.cause || other.hit.url !== hit.url,
    );
  }

  const roots = new Map<Observation, Observation>();
  const visited = new Set<Observation>();
  function rootOf(observation: Observation): Observation {
    if (!visited.has(observation)) {
      visited.add(observation);
      // A lesser fault hides no greater one. So a cause that the config has lowered leaves its consequences as they are.
      const canExplain = (root: Observation) =>
        root !== observation &&
        (!!observation.hit.excused ||
          (!!root.hit.isOurs && observation.severity !== 'error') ||
          rankOf(root.severity) <= Math.min(rankOf(observation.severity), rankOf('warning')));
      for (const explanation of explanationsOf(observation)) {
        const root = rootOf(explanation);
        if (!canExplain(root)) continue;
        roots.set(observation, root);
        break;
      }
    }
    const root = roots.get(observation);
    return root ? rootOf(root) : observation;
  }
  const explained = all.filter((observation) => rootOf(observation) !== observation);
  return new Map(explained.map((observation) => [observation, rootOf(observation)]));
}
