import type { Finding } from '../../model/finding.js';
import type { Site } from '../../model/run.js';
import type { CauseText } from '../rule.js';
import { hosts, recogniseHost } from './recognise.js';

/** A cause's fix, with the setting that does it on this site's host. */
export function fixFor(text: CauseText, site: Site): Pick<Finding, 'fix' | 'snippet'> {
  const name = recogniseHost(site);
  const remedy = name && text.remedy && hosts[name].remedies[text.remedy];
  const prose = name && remedy ? `${text.fix} On ${hosts[name].label}, ${remedy.how}` : text.fix;
  const snippet = remedy?.snippet ?? text.snippet;
  return { fix: snippet ? `${prose}\n\n${snippet}` : prose, snippet };
}
