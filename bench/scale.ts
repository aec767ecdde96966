// Time and Node's peak memory for a check of ten times the files, and ten times the bytes.
import { start } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { paddedApp } from './padded-app.js';
import { CLI, row, scratch, seconds } from './support.js';

const work = scratch();
const PEAK = 'data:text/javascript,process.on("exit",()=>console.log("peak",process.resourceUsage().maxRSS))';
const apps = {
  '207 files, 25 MB': await realApp('9'),
  '2,000 files': await paddedApp(work, { files: 2000 }),
  '250 MB': await paddedApp(work, { bytes: 225e6 }),
};

for (const [name, app] of Object.entries(apps)) {
  const started = performance.now();
  const { stdout, code } = await start(process.execPath, ['--import', PEAK, CLI, 'check', app, '--out', `${work}/out`])
    .finished;
  row(
    name,
    seconds(performance.now() - started),
    `${Math.round(Number(/peak (\d+)/.exec(stdout)?.[1]) / 1000)} MB`,
    `exit code ${code}`,
  );
  if (code !== 0) console.log(stdout);
}
