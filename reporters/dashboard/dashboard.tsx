import type { HistoryEntry } from '../../src/model/history.js';
import { formatDate, plural } from '../../src/util/format.js';
import { groupBy, unique } from '../../src/util/lists.js';
import { renderDocument } from '../html/document.js';
import { dataOf, Filtered, Outcome, Table } from '../html/table.js';
import { signed } from '../tables.js';
import { Chart } from './chart.js';
import { panelsOf, type Panel } from './series.js';

const EVENTS_SHOWN = 100;
const GENERATOR = 'bootlens dashboard';
export const DASHBOARD_SIGNATURE = new RegExp(`name="generator" content="${GENERATOR}"`);

const revisionOf = ({ commit, branch }: HistoryEntry): string =>
  [branch, commit?.slice(0, 8)].filter(Boolean).join(' ') || '–';

function eventsOf({ runs, series }: Panel) {
  const failures = runs
    .filter(({ recorded }) => recorded.errors.length > 0)
    .map(({ at, entry, recorded }) => ({ at, entry, kind: 'failed', text: recorded.errors.join(', ') }));
  const steps = series.flatMap(({ title, format, steps: found }) =>
    found.map(({ point, from, to }) => ({
      ...point,
      kind: to > from ? 'worse' : 'better',
      text: `${title}: ${format(from)} → ${format(to)} (${signed(to - from, format)})`,
    })),
  );
  return [...failures, ...steps].sort((a, b) => b.at - a.at);
}

function PanelCard({ panel }: { panel: Panel }) {
  const { deployment, profile, runs, series } = panel;
  const events = eventsOf(panel);
  return (
    <section class="card" {...dataOf({ item: deployment, deployment, profile })}>
      <h2>
        {deployment}{' '}
        <span class="muted">
          profile {profile} · {plural(runs.length, 'run')}
        </span>
      </h2>
      <div class="plots">
        {series.map((each) => (
          <Chart series={each} runs={runs} />
        ))}
      </div>
      {events.length > 0 && (
        <details open={events.length <= 6}>
          <summary>
            Failures and step changes ({events.length > EVENTS_SHOWN ? `the latest ${EVENTS_SHOWN} of ` : ''}
            {events.length})
          </summary>
          <Table
            class="wide"
            title="Failures and step changes"
            sortable
            head={['When', 'Revision', 'Event', 'What']}
            rows={events
              .slice(0, EVENTS_SHOWN)
              .map(({ entry, kind, text }) => [
                formatDate(entry.startedAt),
                revisionOf(entry),
                <Outcome>{kind}</Outcome>,
                text,
              ])}
          />
        </details>
      )}
    </section>
  );
}

/** Trends as one static page. `entries` are oldest first; `notes` are shown above the charts. */
export function renderDashboard(entries: HistoryEntry[], notes: string[] = []): string {
  const panels = panelsOf(entries);
  const latest = [
    ...groupBy(
      panels.flatMap(({ runs }) => runs.slice(-1)).sort((a, b) => b.at - a.at),
      ({ recorded }) => recorded.name,
    ).values(),
  ].map(([run]) => run);
  return renderDocument(
    'bootlens dashboard',
    <>
      <header>
        <p class="muted">
          <strong>bootlens dashboard</strong> · {plural(entries.length, 'run')}
        </p>
        <h1>Boot trends</h1>
      </header>
      <main>
        {notes.map((note) => (
          <p class="card finding warning">{note}</p>
        ))}
        <div class="card">
          <Table
            class="wide"
            title="Latest runs"
            head={['Deployment', 'Latest', 'When', 'Revision', 'Errors']}
            rows={latest.map(({ entry, recorded }) => [
              recorded.name,
              <Outcome>{recorded.errors.length > 0 ? 'fail' : 'pass'}</Outcome>,
              formatDate(entry.startedAt),
              revisionOf(entry),
              recorded.errors.join(', ') || '–',
            ])}
          />
        </div>
        <Filtered
          choices={[
            ['deployment', 'Deployment', unique(panels.map(({ deployment }) => deployment))],
            ['profile', 'Profile', unique(panels.map(({ profile }) => profile))],
          ]}
        >
          <p class="legend">
            <span>
              <i class="swatch network" /> median, in a band from Q1 to Q3
            </span>
            <span>
              <i class="swatch line revalidated" /> step change
            </span>
            <span>
              <i class="swatch failed" /> failed run
            </span>
          </p>
          {panels.map((panel) => (
            <PanelCard panel={panel} />
          ))}
        </Filtered>
      </main>
    </>,
    GENERATOR,
  );
}
