import type { Finding } from '../../model/finding.js';
import type { Site } from '../../model/run.js';
import type { CauseText } from '../rule.js';
import { hosts, recogniseHost } from './recognise.js';

/** A cause's fix, with the setting that does it on this site's host. */
export function fixFor({ fix, remedy: topic }: CauseText, site: Site): Pick<Finding, 'fix' | 'snippet'> {
  const name = recogniseHost(site);
  const remedy = name && topic && hosts[name].remedies[topic];
  if (!name || !remedy) return { fix };
  const prose = `${fix} On ${hosts[name].label}, ${remedy.how}`;
  return remedy.snippet ? { fix: `${prose}\n\n${remedy.snippet}`, snippet: remedy.snippet } : { fix: prose };
}
