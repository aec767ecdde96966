import pc from 'picocolors';
import type { Finding } from '../src/model/finding.js';
import { clip, firstLine, formatBytes, formatMs } from '../src/model/format.js';
import { trafficOf } from '../src/model/requests.js';
import type { Deployment, Run } from '../src/model/run.js';
import { pathOf } from '../src/model/url.js';
import { upgradeStory } from './upgrade-story.js';
import { table, wrap } from './text-layout.js';
import {
  describeApp,
  describeBoot,
  describeCounts,
  describeVisit,
  describeFiles,
  findingsOf,
  fixProse,
  locationOf,
  oneLine,
  printable,
  titleOf,
} from './wording.js';

export interface TerminalOptions {
  color?: boolean;
  /** Wrap prose to this many columns. A log is better left unwrapped. */
  width?: number;
}

type Colors = ReturnType<typeof pc.createColors>;

const EVIDENCE_SHOWN = 3;

function findingLines(finding: Finding, colors: Colors, width: number): string[] {
  const indent = ' '.repeat(4);
  const prose = (text: string) => wrap(oneLine(text), width - indent.length).map((line) => indent + line);
  if (finding.causedBy) return prose(`Because of this, ${finding.rule}: ${clip(finding.message, 220)}`).map(colors.dim);

  const paint = { error: colors.red, warning: colors.yellow, info: colors.cyan }[finding.severity];
  const fresh = finding.evidence.filter(
    ({ seen }) => !finding.message.includes(clip(firstLine(seen), 300).replace(/\.$/, '')),
  );
  const evidence = fresh
    .slice(0, EVIDENCE_SHOWN)
    .flatMap(({ url, seen, expected, actual }) => [
      `${indent}- ${clip(oneLine(url ? `${pathOf(url)}: ${seen}` : seen), 300)}`,
      ...(expected && actual
        ? [`${indent}  expected ${oneLine(expected)}`, `${indent}  actual   ${oneLine(actual)}`]
        : []),
    ]);
  if (fresh.length > EVIDENCE_SHOWN)
    evidence.push(`${indent}- and ${fresh.length - EVIDENCE_SHOWN} more in the report`);
  const snippet = finding.snippet
    ? [
        '',
        ...printable(finding.snippet)
          .split('\n')
          .map((line) => `${indent}  ${colors.cyan(line)}`),
      ]
    : [];
  return [
    '',
    `  ${paint(colors.bold(finding.severity))} ${colors.bold(oneLine(titleOf(finding)))}`,
    ...prose(finding.message),
    ...evidence.map(colors.dim),
    ...prose(`Fix: ${fixProse(finding)}`),
    ...snippet,
  ];
}

function deploymentLines(run: Run, site: Deployment, colors: Colors, width: number): string[] {
  const rows = site.visits.map((visit) => {
    const { requests, revalidated, bytes } = trafficOf(visit);
    return [
      oneLine(describeVisit(visit, site)),
      describeBoot(visit, site.app),
      formatMs(visit.boot.readyMs),
      `${requests}`,
      `${revalidated}`,
      formatBytes(bytes),
    ];
  });
  const [head = '', ...body] = table([['Visit', 'Boot', 'Ready', 'Requests', '304s', 'Transferred'], ...rows], 2);
  return [
    `${colors.bold(oneLine(site.name))}  ${oneLine(locationOf(site))}`,
    `  ${oneLine(describeApp(site.app))}`,
    ...(rows.length > 0 ? ['', `  ${colors.dim(head)}`, ...body.map((line) => `  ${line}`)] : []),
    ...(site.upgrade ? ['', ...table(upgradeStory(site), 2).map((line) => `  ${printable(line)}`)] : []),
    ...(site.files.length > 0 ? ['', `  Files: ${describeFiles(site)}`] : []),
    ...findingsOf(run, site).flatMap((finding) => findingLines(finding, colors, width)),
    '',
  ];
}

/** The short summary that the CLI prints. */
export function renderTerminal(run: Run, { color = false, width = Infinity }: TerminalOptions = {}): string {
  const colors = pc.createColors(color);
  const verdict = run.verdict === 'pass' ? colors.green('PASS') : colors.red('FAIL');
  return [
    ...run.deployments.flatMap((site) => deploymentLines(run, site, colors, width)),
    ...run.notes.map((note) => colors.dim(`Note: ${oneLine(note)}`)),
    `${colors.bold(verdict)}  ${describeCounts(run)}`,
    '',
  ].join('\n');
}
