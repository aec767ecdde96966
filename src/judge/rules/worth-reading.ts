import type { Finding } from '../../model/finding.js';
import { hosts } from '../../hosts/recognise.js';
import { rules } from './index.js';

/** Nobody notices a shorter wait than this, even on the slow network that savings are modelled for. */
const NOTICEABLE_MS = 200;

/** A warning names something that the user can change, and that matters. Any other becomes a note. */
export function asWorthReading(finding: Finding): Finding {
  const { severity, saves, facts, rule, cause } = finding;
  if (severity !== 'warning') return finding;
  const topic = rules.find(({ id }) => id === rule)?.causes[cause]?.remedy;
  const host = Object.entries(hosts).find(([name]) => name === facts?.host)?.[1];
  const isFixedByHost = !!topic && !!host?.remedies[topic]?.hasNoSetting;
  return isFixedByHost || (saves && saves.ms < NOTICEABLE_MS) ? { ...finding, severity: 'info' } : finding;
}
