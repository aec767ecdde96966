// Every pair of faults, on a real app. Each must still be named as a root, unless the other ends the boot before it shows.
import { expect } from 'bootlens/playwright';
import { compressed, editBytes, missing, setHeaders, withFlippedByte } from '../../fixtures/faults.js';
import { errorsOf } from '../expectations.js';
import { inPage, mistake, onApp, PAGE } from './edits.js';

/** When a fault ends the boot. */
const STAGE = { download: 1, main: 2, render: 3, never: Infinity };

/** `inFiles` faults show in the sweep or the page, however early the boot ends. */
const faults = [
  {
    title: 'integrity/unavailable not-found',
    stage: STAGE.download,
    inFiles: true,
    fault: missing(/\/Till\.\w+\.wasm$/),
  },
  {
    title: 'integrity/mismatch truncated',
    stage: STAGE.download,
    inFiles: true,
    fault: editBytes(/\/Kit\.\w+\.wasm$/, (bytes) => bytes.subarray(0, 999)),
  },
  {
    title: 'delivery/mime module',
    stage: STAGE.download,
    inFiles: true,
    fault: setHeaders(/dotnet\.runtime\./, { 'content-type': 'text/plain' }),
  },
  { title: 'boot/known-error root-element-missing', stage: STAGE.main, fault: inPage('id="app"', 'id="main"') },
  { title: 'boot/failed first-render', stage: STAGE.render, fault: mistake('own-exception') },
  {
    title: 'integrity/mismatch other-build',
    stage: STAGE.never,
    inFiles: true,
    fault: editBytes(/\/Receipts\./, withFlippedByte),
  },
  {
    title: 'integrity/mismatch stale-compressed',
    stage: STAGE.never,
    inFiles: true,
    fault: compressed(PAGE, 'br', (bytes) => Buffer.from(bytes.toString().replace('<title>', '<title>Old '))),
  },
  { title: 'assets/missing own', stage: STAGE.never, inFiles: true, fault: missing(/^app\.css$/) },
];

const pairs = faults.flatMap((one, index) => faults.slice(index + 1).map((other) => [one, other]));

export default [
  pairs.map((pair) => ({
    when: pair.map(({ title }) => title).join(' with '),
    holds(result) {
      const earliest = Math.min(...pair.map(({ stage }) => stage));
      const errors = errorsOf(result);
      const visible = pair.filter(({ inFiles, stage }) => inFiles ?? stage === earliest);
      expect(errors.toSorted()).toEqual(visible.map(({ title }) => title).sort());

      const culprits = pair.filter(({ stage }) => stage === earliest).map(({ title }) => title);
      expect(culprits).toContain(errors[0]);
      for (const { causedBy } of result.run.findings.filter(
        (finding) => finding.rule === 'boot/failed' && finding.causedBy,
      ))
        expect(culprits).toContain(`${causedBy.rule} ${causedBy.cause}`);
    },
    make: onApp(
      'startup',
      pair.map(({ fault }) => fault),
    ),
  })),
];
