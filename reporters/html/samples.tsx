import { scaleLinear } from 'd3-scale';
import type { Comparison } from '../../src/model/comparison.js';
import { isSample } from '../../src/model/evidence/requests.js';
import type { Deployment } from '../../src/model/run.js';
import { underProfile } from '../../src/model/throttling.js';
import type { Timing } from '../../src/model/timing.js';
import { formatMs } from '../../src/util/format.js';
import { groupBy } from '../../src/util/lists.js';
import { signed } from '../tables.js';
import { Outcome } from './table.js';

interface Strip {
  name: string;
  timing: Timing;
  comparison: Comparison | undefined;
}

const ROW = 46;

/** The interval is that of the shift, drawn from the baseline's median: where it clears the dashed line, the difference is real. */
function Plot({ title, strips }: { title: string; strips: Strip[] }) {
  const intervalOf = ({ comparison }: Strip) =>
    comparison?.interval?.map((end) => (comparison.baselineValue ?? 0) + end);
  const values = strips.flatMap((strip) => [...strip.timing.samples, ...(intervalOf(strip) ?? [])]);
  if (values.length === 0) return null;
  const scale = scaleLinear([Math.max(0, Math.min(...values) * 0.95), Math.max(...values) * 1.05], [6, 94]).nice(4);
  const x = (ms: number) => `${scale(ms).toFixed(2)}%`;
  const height = strips.length * ROW;
  const baseline = strips.find(({ comparison }) => comparison)?.comparison?.baselineValue;
  return (
    <figure>
      <figcaption>
        <strong>{title}</strong>
      </figcaption>
      <svg
        class="plot"
        width="100%"
        height={height + 22}
        role="img"
        aria-label={`${title}: ${strips.map(({ name, timing }) => `${name} ${formatMs(timing.readyMs?.median ?? null)}`).join(', ')}`}
      >
        {scale.ticks(4).map((tick) => (
          <>
            <line class="grid" x1={x(tick)} x2={x(tick)} y1={0} y2={height} />
            <text x={x(tick)} y={height + 15} text-anchor="middle">
              {formatMs(tick)}
            </text>
          </>
        ))}
        {typeof baseline === 'number' && (
          <line class="reference" x1={x(baseline)} x2={x(baseline)} y1={0} y2={height} />
        )}
        {strips.map((strip, index) => {
          const { name, timing } = strip;
          const y = index * ROW + 30;
          const [low, high] = intervalOf(strip) ?? [];
          return (
            <>
              <text class="name" x={0} y={y - 16}>
                {name}
              </text>
              {low !== undefined && high !== undefined && (
                <line class="interval" x1={x(low)} x2={x(high)} y1={y} y2={y} />
              )}
              {timing.samples.map((ms, at) => (
                <circle cx={x(ms)} cy={y + ((at % 3) - 1) * 4} r={3} />
              ))}
              {timing.readyMs && (
                <line
                  class="median"
                  x1={x(timing.readyMs.median)}
                  x2={x(timing.readyMs.median)}
                  y1={y - 11}
                  y2={y + 11}
                />
              )}
            </>
          );
        })}
      </svg>
      {strips.map(
        ({ name, comparison }) =>
          comparison && (
            <p class="muted">
              {name}: <Outcome>{comparison.comparable ? comparison.verdict : 'not comparable'}</Outcome>{' '}
              {comparison.interval
                ? `${comparison.interval.map((end) => signed(end, formatMs)).join(' to ')}, at ${((comparison.confidence ?? 0) * 100).toFixed(1)}% confidence`
                : comparison.reason}
            </p>
          ),
      )}
    </figure>
  );
}

/** Every sample of every deployment, by profile and visit. */
export function Samples({ deployments, comparisons }: { deployments: Deployment[]; comparisons: Comparison[] }) {
  const strips = deployments
    .filter(({ visits }) => visits.some(isSample))
    .flatMap(({ name, timings }) =>
      timings.map((timing): Strip => ({
        name,
        timing,
        comparison: comparisons.find(
          (each) =>
            each.metric === 'readyMs' &&
            each.candidate === name &&
            each.profile === timing.profile &&
            each.visit === timing.visit,
        ),
      })),
    );
  if (strips.length === 0) return null;
  return (
    <div class="card">
      <h3>
        Time to ready{' '}
        <span class="muted">
          a dot for each sample, a tick at the median
          {comparisons.length > 0 && ', a band for the interval of the shift from the dashed baseline'}
        </span>
      </h3>
      <div class="plots">
        {[...groupBy(strips, ({ timing }) => `${timing.visit} visit ${underProfile(timing.profile)}`)].map(
          ([title, group]) => (
            <Plot title={title} strips={group} />
          ),
        )}
      </div>
    </div>
  );
}
