import { addressOf } from '../../src/evidence/files.js';
import type { Site } from '../../src/model/run.js';
import type { SiteFile } from '../../src/model/site.js';
import { formatBytes } from '../../src/util/format.js';
import { groupBy, sum, unique } from '../../src/util/lists.js';
import { describeFiles, outcomeLabels } from '../wording.js';
import { Filtered, Fold, Outcome, Sortable, Table } from './table.js';

const groupLabels = {
  runtime: 'Runtime',
  framework: 'Framework',
  app: 'App',
  libraries: 'Libraries',
  icu: 'ICU',
  other: 'Other',
};

/** Where the first visit's bytes go. Without a browser, the bytes of the files that every boot needs. */
export function Bytes({ site: { files, visits } }: { site: Site }) {
  const groups = new Map(files.map((file) => [addressOf(file), file.group]));
  const requests = visits[0]?.requests;
  // A service worker that installs may get a file first, and leave the page only a 304.
  const needed = new Set(requests?.filter(({ by }) => by !== 'service-worker').map(({ url }) => url));
  const loads =
    requests
      ?.filter(({ url }) => needed.has(url))
      .map(({ url, transferBytes }) => ({ group: groups.get(url), bytes: transferBytes })) ??
    files
      .filter(({ need }) => need === 'boot')
      .map(({ group, answers }) => ({ group, bytes: answers[0]?.wireBytes ?? 0 }));
  const shares = [...groupBy(loads, ({ group }) => group ?? ('other' as const))]
    .map(([group, each]) => ({ group, bytes: sum(each.map(({ bytes }) => bytes)) }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes);
  if (files.length === 0 || shares.length === 0) return null;
  return (
    <div class="card">
      <h3>
        Where the bytes go{' '}
        <span class="muted">{formatBytes(sum(shares.map(({ bytes }) => bytes)))} on a first visit</span>
      </h3>
      <div class="stack">
        {shares.map(({ group, bytes }) => (
          <i class={group} style={{ flexGrow: bytes }} />
        ))}
      </div>
      <p class="legend">
        {shares.map(({ group, bytes }) => (
          <span>
            <i class={`swatch ${group}`} /> {groupLabels[group]} {formatBytes(bytes)}
          </span>
        ))}
      </p>
    </div>
  );
}

function detailsOf(file: SiteFile): string {
  const { claims, answers } = file;
  const headers = Object.entries(answers[0]?.headers ?? {}).map(([name, value]) => `${name}: ${value}`);
  const forms = answers.map(
    ({ headers: sent, status, body, error }) =>
      `${sent['content-encoding'] ?? 'identity'}: ${status ?? ''} ${body?.hashes[0] ?? error?.text ?? ''}`,
  );
  return [addressOf(file), ...claims.map(({ by, hash }) => `${by} says: ${hash}`), ...forms, '', ...headers].join('\n');
}

const ORDER = ['mismatch', 'unavailable', 'not-checked', 'verified', 'no-hash'];

export function Files({ site }: { site: Site }) {
  if (site.files.length === 0) return null;
  const files = site.files.toSorted((a, b) => ORDER.indexOf(a.integrity.outcome) - ORDER.indexOf(b.integrity.outcome));
  const size = (bytes: number | undefined) => new Sortable(bytes ?? -1, bytes === undefined ? '–' : formatBytes(bytes));
  const rows = files.map((file) => {
    const [answer] = file.answers;
    return [
      new Sortable(
        file.name,
        <details>
          <summary>{file.name}</summary>
          <pre>{detailsOf(file)}</pre>
        </details>,
      ),
      file.kind,
      <Outcome>{outcomeLabels[file.integrity.outcome]}</Outcome>,
      file.integrity.enforced ? 'yes' : 'no',
      answer?.headers['cache-control'] ?? '–',
      answer?.headers['content-encoding'] ?? '–',
      size(answer?.body?.bytes),
      size(answer?.wireBytes),
    ];
  });
  const facets = files.map(({ name, kind, integrity }) => ({
    item: name,
    kind,
    outcome: outcomeLabels[integrity.outcome],
  }));
  return (
    <Fold title="Files" note={describeFiles(site)}>
      <Filtered
        search="Filter files"
        choices={[
          ['outcome', 'Integrity', unique(facets.map(({ outcome }) => outcome))],
          ['kind', 'Kind', unique(facets.map(({ kind }) => kind)).sort()],
        ]}
      >
        <Table
          class="files"
          title="Files"
          sortable
          head={['File', 'Kind', 'Integrity', 'Enforced', 'Cache-Control', 'Encoding', 'Size', 'On the wire']}
          rows={rows}
          facets={facets}
          figuresFrom={6}
        />
      </Filtered>
    </Fold>
  );
}
