import { watchesOf } from '../../src/model/evidence/outages.js';
import type { HistoryEntry } from '../../src/model/history.js';
import { firstFew, plural } from '../../src/util/format.js';
import { unique } from '../../src/util/lists.js';
import { renderDocument } from '../html/document.js';
import { dataOf, Filtered, Outcome, Sortable, Table } from '../html/table.js';
import { signed } from '../tables.js';
import { Chart } from './chart.js';
import { type Reports, revisionOf } from './links.js';
import { RunDate } from './run-date.js';
import { panelsOf, type Panel } from './series.js';
import { FailingCard, Outages, States } from './state.js';

const STEPS_SHOWN = 100;
const GENERATOR = 'bootlens dashboard';
export const DASHBOARD_SIGNATURE = new RegExp(`name="generator" content="${GENERATOR}"`);

const stepsOf = ({ series }: Panel) =>
  series
    .flatMap(({ title, format, steps }) =>
      steps.map(({ point, from, to }) => ({
        ...point,
        kind: to > from ? 'worse' : 'better',
        text: `${title}: ${format(from)} → ${format(to)} (${signed(to - from, format)})`,
      })),
    )
    .sort((a, b) => b.at - a.at);

function PanelCard({ panel, reports }: { panel: Panel; reports: Reports }) {
  const { deployment, profile, runs, series } = panel;
  const steps = stepsOf(panel);
  if (series.length === 0) return null;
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
          <Chart series={each} panel={panel} reports={reports} />
        ))}
      </div>
      {steps.length > 0 && (
        <details open={steps.length <= 6}>
          <summary>
            Step changes ({steps.length > STEPS_SHOWN ? `the latest ${STEPS_SHOWN} of ` : ''}
            {steps.length})
          </summary>
          <Table
            class="wide"
            title="Step changes"
            sortable
            head={['When', 'Build or revision', 'Event', 'What']}
            rows={steps
              .slice(0, STEPS_SHOWN)
              .map(({ entry, recorded, kind, text }) => [
                new Sortable(entry.startedAt, <RunDate entry={entry} reports={reports} />),
                recorded.build ?? revisionOf(entry) ?? '–',
                <Outcome>{kind}</Outcome>,
                text,
              ])}
          />
        </details>
      )}
    </section>
  );
}

const legend = {
  network: 'median, in a band from Q1 to Q3',
  'line other': 'deploy',
  'line revalidated': 'step change',
  failed: 'failed run',
};

/**
 * States and trends as one static page. `entries` are oldest first, and `notes` are shown at the top. `reports` names the
 * kept reports that lie in the folder "reports" beside the page.
 */
export function renderDashboard(entries: HistoryEntry[], notes: string[] = [], reports: Reports = new Set()): string {
  const panels = panelsOf(entries);
  const watches = watchesOf(entries).sort((a, b) => a.site.localeCompare(b.site) || a.command.localeCompare(b.command));
  const failing = watches.flatMap((watch) =>
    watch.outages.filter(({ mended }) => !mended).map((outage) => ({ watch, outage })),
  );
  const down = unique(failing.map(({ watch }) => watch.site));
  const verdict = down.length > 0 ? 'fail' : 'pass';
  const headline =
    down.length > 0 ? `${firstFew(down)} ${down.length > 1 ? 'are' : 'is'} failing` : 'No site failed its last run';
  return renderDocument(
    `${verdict.toUpperCase()}: bootlens dashboard`,
    <>
      <header>
        <p class="muted">
          <strong>bootlens dashboard</strong> · {plural(entries.length, 'run')}
        </p>
        <h1>
          <span class={`badge ${verdict}`}>{verdict}</span> {headline}
        </h1>
      </header>
      <main>
        {failing.map((each) => (
          <FailingCard {...each} reports={reports} />
        ))}
        {notes.map((note) => (
          <p class="card finding warning">{note}</p>
        ))}
        <States watches={watches} reports={reports} />
        <Outages watches={watches} reports={reports} />
        <Filtered
          choices={[
            ['deployment', 'Deployment', unique(panels.map(({ deployment }) => deployment))],
            ['profile', 'Profile', unique(panels.map(({ profile }) => profile))],
          ]}
        >
          <p class="legend">
            {Object.entries(legend).map(([swatch, label]) => (
              <span>
                <i class={`swatch ${swatch}`} /> {label}
              </span>
            ))}
          </p>
          {panels.map((panel) => (
            <PanelCard panel={panel} reports={reports} />
          ))}
        </Filtered>
      </main>
    </>,
    GENERATOR,
  );
}
