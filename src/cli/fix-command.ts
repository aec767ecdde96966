import { relative } from 'node:path';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import pc from 'picocolors';
import { findingLines } from '../../reporters/terminal.js';
import { oneLine, printable } from '../../reporters/wording.js';
import { fix, type FixResult } from '../commands/fix/fix.js';
import type { Edit } from '../commands/fix/outcome.js';
import { targetsOf } from '../commands/targets.js';
import { loadConfig } from '../config/load.js';
import { planFrom } from '../config/plan.js';
import { type Finding, titleOf } from '../model/finding.js';
import type { Run } from '../model/run.js';
import { unique } from '../util/lists.js';
import { createProgress, createWaitingLog, terminalOptions } from './console.js';
import type { RunFlags } from './run-command.js';

const WHERE_IT_GOES: Record<string, string> = {
  nginx: 'Include this in the server block, in place of its own gzip, expires and Cache-Control lines:',
  apache: 'Put this into the .htaccess beside index.html. It needs mod_headers, mod_rewrite and mod_deflate:',
  caddy: 'Import this in the site block:',
};

const rootsIn = ({ findings }: Run): Finding[] => findings.filter(({ causedBy }) => !causedBy);

function diffLines({ before, after }: Edit): string[] {
  const path = relative('.', after.path).startsWith('..') ? after.name : relative('.', after.path);
  const [was, is] = [before, after].map(({ text }) => text.replaceAll('\r\n', '\n'));
  const patch = createTwoFilesPatch(was ? path : '/dev/null', path, was ?? '', is ?? '', undefined, undefined, {
    headerOptions: FILE_HEADERS_ONLY,
  });
  return printable(patch).trimEnd().split('\n');
}

function lastWords(
  { host, edits, unwritten, block, harm, written, remarks }: FixResult,
  path: string | undefined,
): string[] {
  if (harm.length > 0)
    return [`Nothing was written, since this config would bring a new error: ${harm.map(titleOf).join(', ')}.`];
  const hasNewHash = edits.some(
    ({ before, after }) => after.text.split("'sha256-").length > before.text.split("'sha256-").length,
  );
  // A 404.html is written together with the file that --write names.
  const toWrite = (path === undefined ? edits : unwritten)
    .map(({ after }) => after.name)
    .filter((name) => !name.endsWith('404.html'));
  return [
    ...remarks.map(oneLine),
    ...toWrite.map((name) => `To write ${name}, run this again with --write and the path of your project's ${name}.`),
    ...(hasNewHash
      ? [
          "The policy now holds the hashes of the page's inline scripts. The import map's hash changes with each publish, so run fix in the deploy.",
        ]
      : []),
    ...(host === 'iis' && edits.length > 0
      ? [
          'A publish writes its own web.config, unless the project has one beside its .csproj and sets PublishIISAssets to true.',
        ]
      : []),
    ...written.map((file) => `Wrote ${file}.`),
    ...(edits.length === 0 && !block ? ['Nothing to change.'] : []),
  ];
}

function render(result: FixResult, path: string | undefined): string {
  const { host, notes, before, after, edits, unwritten, block } = result;
  const { color, width = Infinity } = terminalOptions();
  const colors = pc.createColors(color);
  const paint = (line: string) =>
    line.startsWith('+') ? colors.green(line) : line.startsWith('-') ? colors.red(line) : line;
  const remains = (finding: Finding) => after.findings.some((each) => titleOf(each) === titleOf(finding));
  const listed = rootsIn(before).map(
    (finding) =>
      `  ${finding.severity.padEnd(7)} ${titleOf(finding)}${remains(finding) ? '' : colors.green('  cured')}`,
  );
  const left = after.findings.flatMap((finding) => findingLines(finding, colors, width));
  return [
    ...unique([...notes, ...after.notes]).map((note) => colors.dim(`Note: ${printable(note)}`)),
    ...(WHERE_IT_GOES[host] ? ['', WHERE_IT_GOES[host]] : []),
    ...(block ? ['', block.trimEnd()] : []),
    ...[...edits, ...unwritten].flatMap((edit) => ['', ...diffLines(edit).map(paint)]),
    '',
    colors.bold(`Before, on ${host}:${listed.length > 0 ? '' : ' no finding.'}`),
    ...listed,
    '',
    colors.bold(left.length > 0 ? 'After, these are left:' : 'After: no finding.'),
    ...left,
    '',
    ...lastWords(result, path),
    '',
  ].join('\n');
}

export async function fixCommand(
  name: string,
  { config, write, ...flags }: RunFlags & { write?: string },
  signal: AbortSignal,
): Promise<void> {
  const [target] = targetsOf(planFrom(await loadConfig(config), [name], flags).targets, {});
  const progress = createProgress(flags.verbose);
  const onWaiting = flags.verbose ? createWaitingLog() : undefined;
  const result = await fix(target, write, { signal, onProgress: progress.show, onWaiting }).finally(progress.clear);
  process.stdout.write(render(result, write));
  process.exitCode = result.after.verdict === 'fail' ? 1 : 0;
}
