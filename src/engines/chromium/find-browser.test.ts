import { expect, test, vi } from 'vitest';
import { findBrowser, installedCandidates } from './find-browser.js';

vi.mock('./npm-browser.js', () => ({ shippedBrowser: async () => undefined }));

test('Windows and macOS are searched for Chrome, then Edge', () => {
  expect(installedCandidates('win32', { 'PROGRAMFILES(X86)': 'C:\\Program Files (x86)' }).slice(0, 2)).toEqual([
    'C:\\Program Files (x86)\\Google\\Chrome\\Application\\chrome.exe',
    'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
  ]);
  expect(installedCandidates('darwin', {})[0]).toBe('/Applications/Google Chrome.app/Contents/MacOS/Google Chrome');
});

test.runIf(process.platform === 'linux')(
  'Playwright’s own is next; with none, the message says how to get one',
  async () => {
    vi.stubEnv('PATH', '').stubEnv('CHROME_PATH', '');
    expect(await findBrowser(undefined, process.execPath)).toEqual({ path: process.execPath });
    await expect(findBrowser(undefined, 'absent')).rejects.toThrow(/npx playwright install chromium/);
    vi.unstubAllEnvs();
  },
);
