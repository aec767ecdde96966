import { typicalPhasesOf } from '../../src/judge/compare/phase-changes.js';
import type { Deployment } from '../../src/model/run.js';
import { PHASE_NAMES, type PhaseName } from '../../src/judge/speed/phases.js';
import { formatMs } from '../../src/util/format.js';
import { sum } from '../../src/util/lists.js';
import { describeModelled } from '../wording.js';

const tones: Record<PhaseName, string> = {
  document: 'grey',
  manifest: 'amber',
  download: 'blue',
  'runtime start': 'violet',
  render: 'green',
  settle: 'teal',
};
const paint = (phase: PhaseName) => ({ background: `var(--${tones[phase]})` });

/** A bar for each kind of visit, all on one scale. With several sites, those of one kind stand together. */
export function PhaseBars({ sites }: { sites: Deployment[] }) {
  const bars = sites
    .flatMap((site) =>
      typicalPhasesOf(site).map(({ profile, visit, spans }) => ({
        order: `${profile} ${visit}`,
        label: [sites.length > 1 && site.name, site.webView ? 'reload' : visit, profile !== 'none' && profile]
          .filter(Boolean)
          .join(', '),
        spans: spans.filter(({ ms }) => ms >= 1),
        totalMs: sum(spans.map(({ ms }) => ms)),
      })),
    )
    .sort((a, b) => a.order.localeCompare(b.order));
  const longest = Math.max(0, ...bars.map(({ totalMs }) => totalMs));
  const [only] = sites.length === 1 ? sites : [];
  if (longest === 0) return null;
  return (
    <div class="card">
      <h3>
        Where the time goes{' '}
        {only?.modelled && <span class="muted">a first visit, modelled: {describeModelled(only)}</span>}
      </h3>
      <div class="phases">
        {bars.map(({ label, spans, totalMs }) => (
          <>
            <span>{label}</span>
            <div
              class="stack"
              role="img"
              aria-label={`${label}: ${spans.map(({ phase, ms }) => `${phase} ${formatMs(ms)}`).join(', ')}`}
              style={{ width: `${(100 * totalMs) / longest}%` }}
            >
              {spans.map(({ phase, ms }) => (
                <i style={{ flexGrow: ms, ...paint(phase) }} title={`${phase}: ${formatMs(ms)}`} />
              ))}
            </div>
            <span class="num">{formatMs(totalMs)}</span>
          </>
        ))}
      </div>
      <p class="legend">
        {PHASE_NAMES.map((phase) => (
          <span>
            <i class="swatch" style={paint(phase)} /> {phase}
          </span>
        ))}
      </p>
    </div>
  );
}
