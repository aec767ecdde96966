import { formatAge, formatBytes } from '../../src/model/format.js';
import type { Site } from '../../src/model/run.js';
import type { Fate } from '../../src/model/upgrade.js';
import { buildLabels, upgradeStory } from '../upgrade-story.js';
import { sourceLabels } from '../wording.js';
import { Fold, Table } from './table.js';

const ranLabels = {
  old: <span class="error toned">old</span>,
  new: <span class="pass toned">new</span>,
  same: 'either',
  none: 'not loaded',
};

const rowOf = ({ name, change, ran, via, kept, transferBytes }: Fate) => [
  name,
  change,
  ranLabels[ran],
  `${via ? sourceLabels[via] : '–'}${kept ? ` (${kept.by}; ${formatAge(kept.seconds)})` : ''}`,
  formatBytes(transferBytes),
];

const HEAD = ['File', 'In the deploy', 'Version used', 'Came from', 'Transferred'];

export function UpgradeSection({ site }: { site: Site }) {
  if (!site.upgrade) return null;
  const { from, returns } = site.upgrade;
  return (
    <>
      <div class="card">
        <h3>
          From {from} to {site.name}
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
      {returns.map(({ build, files }, index) => {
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
            <Table label="Changed files" head={HEAD} rows={changed.map(rowOf)} figuresFrom={4} />
            <details>
              <summary class="muted">{same.length} unchanged files</summary>
              <Table label="Unchanged files" head={HEAD} rows={same.map(rowOf)} figuresFrom={4} />
            </details>
          </Fold>
        );
      })}
    </>
  );
}
