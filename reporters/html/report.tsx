import { formatBytes, formatMs } from '../../src/model/format.js';
import { trafficOf } from '../../src/model/requests.js';
import type { Deployment, Run } from '../../src/model/run.js';
import { describeApp, describeCounts, describeFiles, findingsOf, outcomeLabels } from '../wording.js';
import { renderDocument } from './document.js';
import { Findings } from './findings.js';
import { UpgradeSection } from './upgrade.js';
import { Fold, Table } from './table.js';

function DeploymentSection({ run, site }: { run: Run; site: Deployment }) {
  const shown = site.visits.find(({ boot }) => boot.outcome !== 'ready') ?? site.visits[0];
  const visits = site.visits.map((visit) => {
    const { requests, revalidated, bytes } = trafficOf(visit);
    return [visit.kind, visit.boot.outcome, formatMs(visit.boot.readyMs), requests, revalidated, formatBytes(bytes)];
  });
  return (
    <section class="deployment">
      <h2>{site.name}</h2>
      <p class="muted">
        {site.folder ?? site.url} · {describeApp(site.app)}
      </p>
      <div class="overview">
        <div>
          <Findings findings={findingsOf(run, site)} />
        </div>
        <div class="card">
          <Table
            label="Visits"
            head={['Visit', 'Boot', 'Ready', 'Requests', '304s', 'Bytes']}
            rows={visits}
            figuresFrom={2}
          />
          {shown?.screenshot && (
            <figure>
              <img src={shown.screenshot} alt={`The page at the end of the ${shown.kind} visit`} />
            </figure>
          )}
        </div>
      </div>
      <UpgradeSection site={site} />
      <Fold title="Files" note={describeFiles(site)}>
        <Table
          label="Files"
          head={['File', 'Integrity', 'Enforced']}
          rows={site.files.map(({ name, integrity }) => [
            name,
            outcomeLabels[integrity.outcome],
            integrity.enforced ? 'yes' : 'no',
          ])}
        />
      </Fold>
      {site.visits.map(({ kind, requests }) => (
        <Fold title={`Requests of the ${kind} visit`}>
          <Table
            label="Requests"
            head={['URL', 'Source', 'Wire status', 'Bytes']}
            figuresFrom={2}
            rows={requests.map((request) => [
              request.url,
              request.source,
              request.wireStatus,
              formatBytes(request.transferBytes),
            ])}
          />
        </Fold>
      ))}
    </section>
  );
}

/** The report: one file that opens from disk. */
export function renderHtml(run: Run): string {
  return renderDocument(
    `bootlens: ${run.verdict}`,
    <>
      <header>
        <h1>
          <span class={`badge ${run.verdict}`}>{run.verdict}</span> {describeCounts(run)}
        </h1>
      </header>
      <main>
        {run.problems.map(({ message }) => (
          <p class="card finding error">{message}</p>
        ))}
        {run.deployments.map((site) => (
          <DeploymentSection run={run} site={site} />
        ))}
      </main>
    </>,
  );
}
