import type { Site } from '../../src/model/run.js';
import type { FileVersion } from '../../src/model/upgrade.js';
import { formatAge, formatBytes, plural } from '../../src/util/format.js';
import { buildLabels, upgradeStory } from '../upgrade-story.js';
import { sourceLabels } from '../wording.js';
import { Fold, Outcome, Table } from './table.js';

const ranLabels = { old: 'old', new: 'new', same: 'either', none: 'not loaded' };

const rowOf = ({ name, change, ran, via, kept, transferBytes }: FileVersion) => [
  name,
  change,
  <Outcome>{ranLabels[ran]}</Outcome>,
  `${via ? sourceLabels[via] : '–'}${kept ? ` (${kept.by}; ${formatAge(kept.seconds)})` : ''}`,
  formatBytes(transferBytes),
];

const HEAD = ['File', 'In the deploy', 'Version used', 'Came from', 'Transferred'];

export function UpgradeStory({ site }: { site: Site }) {
  if (!site.upgrade) return null;
  return (
    <div class="card">
      <h3>
        From {site.upgrade.from} to {site.name}
      </h3>
      <dl>
        {upgradeStory(site).map(([label, text]) => (
          <>
            <dt>{label}</dt>
            <dd>{text}</dd>
          </>
        ))}
      </dl>
    </div>
  );
}

export function UpgradeFiles({ site }: { site: Site }) {
  return (
    <>
      {site.upgrade?.returns.map(({ build, files }, index) => {
        const same = files.filter(({ change }) => change === 'same');
        const changed = files
          .filter(({ change }) => change !== 'same')
          .sort((a, b) => Number(!!b.kept) - Number(!!a.kept));
        return (
          <Fold
            title={`Each file's fate on return ${index + 1}`}
            note={buildLabels[build]}
            open={index === 0 && changed.length <= 20}
          >
            <Table class="files" title="Changed files" head={HEAD} rows={changed.map(rowOf)} figuresFrom={4} />
            <details>
              <summary class="muted">{plural(same.length, 'unchanged file')}</summary>
              <Table class="files" title="Unchanged files" head={HEAD} rows={same.map(rowOf)} figuresFrom={4} />
            </details>
          </Fold>
        );
      })}
    </>
  );
}
