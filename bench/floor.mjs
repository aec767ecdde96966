// The least that any such tool must do: launch a persistent profile, boot cold, boot warm, exit. Prints both times to ready.
// Plain JavaScript, so that no compiler's start-up is counted in.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from '@playwright/test';

const [url = '', executablePath, ...args] = process.argv.slice(2);
const NOTE_FIRST_RENDER = `let blazor; window.ready = new Promise((resolve) => Object.defineProperty(window, 'Blazor', { get: () => blazor, set(value) {
  let render; blazor = value;
  Object.defineProperty(value._internal, 'renderBatch', { get: () => render, set: (real) => (render = (...args) => (real(...args), resolve(performance.now()))) });
} }));`;

const profile = mkdtempSync(join(tmpdir(), 'floor-'));
const context = await chromium.launchPersistentContext(profile, { executablePath, args });
await context.addInitScript(NOTE_FIRST_RENDER);
const times = [];
for (let visit = 0; visit < 2; visit++) {
  const page = await context.newPage();
  await page.goto(url);
  times.push(await page.evaluate('window.ready'));
  await page.close();
}
await context.close();
rmSync(profile, { recursive: true, force: true });
console.log(JSON.stringify(times));
