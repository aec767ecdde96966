// What is failing now, how each site stands, and the outages of the past.
import {
  latestOf,
  lengthOf,
  type Observation,
  type Outage,
  uptimeOf,
  type Watch,
} from '../../src/model/evidence/outages.js';
import { titleOf } from '../../src/model/finding.js';
import { clip, formatDuration, plural } from '../../src/util/format.js';
import { Snippet } from '../html/findings.js';
import { Outcome, Sortable, Table } from '../html/table.js';
import { jobHrefOf, reportHrefOf, type Reports, revisionOf } from './links.js';
import { RunDate } from './run-date.js';

const OUTAGES_SHOWN = 100;

/** Production has no commit, so the build names it. An entry of an earlier release has only the revision of its job. */
const deployedOf = ({ recorded, entry }: Observation): string => recorded.build ?? revisionOf(entry) ?? '–';

const causeOf = ({ recorded: { error, errors } }: Observation): string => (error ? titleOf(error) : errors.join(', '));

function describeBeginning({ failures, before }: Outage): string {
  const [began, good, now] = [failures[0], before, latestOf(failures)].map((each) => each?.recorded.build);
  const revision = revisionOf(failures[0].entry);
  return [
    !began && good && `The last good build was ${good}.`,
    began && began === good && `The manifest was still that of build ${began}, which had passed before.`,
    began && began !== good && `It began with build ${began}${good ? `; the last good one was ${good}` : ''}.`,
    now && now !== began && `Build ${now} fails too.`,
    revision && `The first failing job ran at ${revision}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function FailingCard({ watch, outage, reports }: { watch: Watch; outage: Outage; reports: Reports }) {
  const { failures } = outage;
  const [first, latest] = [failures[0], latestOf(failures)];
  const { headline, error } = latest.recorded;
  const links = Object.entries({
    'Open the report': reportHrefOf(latest.entry, reports),
    'The first failing run': first === latest ? undefined : reportHrefOf(first.entry, reports),
    'CI job': jobHrefOf(latest.entry),
  }).filter(([, href]) => href);
  return (
    <article class="card finding error">
      <h2>
        <span class="badge">{watch.command}</span> {latest.recorded.name}
        {headline && `: ${headline}`}
      </h2>
      <p class="muted">
        Since <RunDate entry={first.entry} reports={reports} withAge />, in {plural(failures.length, 'run')}.{' '}
        {describeBeginning(outage)}
        {causeOf(first) !== causeOf(latest) && ` At first the cause was ${causeOf(first)}.`}
      </p>
      <p class="message">
        <strong>{causeOf(latest)}</strong>
        {error && `: ${error.message}`}
      </p>
      {error?.file && (
        <p>
          <strong>File:</strong> {error.file}
        </p>
      )}
      {error?.fix && (
        <p>
          <strong>Fix:</strong> {error.fix}
        </p>
      )}
      {error?.snippet && <Snippet text={error.snippet} />}
      <p class="links">
        {links.map(([label, href]) => (
          <a href={href}>{label}</a>
        ))}
      </p>
    </article>
  );
}

/** An uptime is never rounded up to 100%. */
const formatUptime = (share: number): string => `${Math.floor(share * 10_000) / 100}%`;

export function States({ watches, reports }: { watches: Watch[]; reports: Reports }) {
  const rows = watches.map((watch) => {
    const latest = latestOf(watch.observations);
    return [
      watch.site,
      <Outcome>{latest.hasFailed ? 'fail' : 'pass'}</Outcome>,
      watch.command,
      formatUptime(uptimeOf(watch)),
      <RunDate entry={latest.entry} reports={reports} withAge />,
      deployedOf(latest),
      latest.recorded.errors.join(', ') || '–',
    ];
  });
  return (
    <div class="card">
      <Table
        class="wide"
        title="Latest runs"
        head={['Site', 'State', 'Command', 'Uptime', 'Last run', 'Build or revision', 'Errors']}
        rows={rows}
      />
    </div>
  );
}

export function Outages({ watches, reports }: { watches: Watch[]; reports: Reports }) {
  const all = watches
    .flatMap((watch) => watch.outages.map((outage) => ({ watch, outage, first: outage.failures[0] })))
    .sort((a, b) => b.first.at - a.first.at);
  if (all.length === 0) return null;
  const rows = all.slice(0, OUTAGES_SHOWN).map(({ watch, outage, first }) => [
    new Sortable(first.entry.startedAt, <RunDate entry={first.entry} reports={reports} />),
    new Sortable(lengthOf(outage), `${formatDuration(lengthOf(outage))}${outage.mended ? '' : ' so far'}`),
    `${watch.site}, ${watch.command}`,
    <span class="wraps">
      <Outcome>failed</Outcome> {causeOf(first)}
      {first.recorded.error && `: ${clip(first.recorded.error.message, 200)}`}
    </span>,
    deployedOf(first),
  ]);
  return (
    <details class="card" open={all.length <= 10}>
      <summary>
        Outages{' '}
        <span class="muted">
          {all.length > OUTAGES_SHOWN ? `the latest ${OUTAGES_SHOWN} of ${all.length}` : all.length}
        </span>
      </summary>
      <Table
        class="wide outages"
        title="Outages"
        sortable
        head={['Began', 'Length', 'Site', 'Cause', 'Build or revision']}
        rows={rows}
      />
    </details>
  );
}
