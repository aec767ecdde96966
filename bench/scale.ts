// Time and Node's peak memory for a check of ten times the files, and ten times the bytes. Medians of 3.
import { realApp } from '../fixtures/real-apps.js';
import { formatBytes } from '../src/util/format.js';
import { paddedApp } from './padded-app.js';
import { CLI, median, peakMemoryOf, row, scratch, seconds, timed } from './support.js';

const work = scratch();
const apps = {
  '207 files, 25 MB': await realApp('9'),
  '2,000 files': await paddedApp(work, { files: 2000 }),
  '250 MB': await paddedApp(work, { bytes: 225e6 }),
};

for (const [name, app] of Object.entries(apps)) {
  const times: number[] = [];
  const peaks: number[] = [];
  const check = async () =>
    peaks.push(await peakMemoryOf(process.execPath, [CLI, 'check', app, '--out', `${work}/out`]));
  for (let round = 0; round < 3; round++) times.push(await timed(check));
  row(name, seconds(median(times)), formatBytes(median(peaks)));
}
