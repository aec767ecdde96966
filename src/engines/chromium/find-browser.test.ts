import { expect, test } from 'vitest';
import { installedCandidates } from './find-browser.js';

test('Windows and macOS are searched for Chrome, then Edge', () => {
  expect(installedCandidates('win32', { 'PROGRAMFILES(X86)': 'C:\\Program Files (x86)' }).slice(0, 2)).toEqual([
    'C:\\Program Files (x86)\\Google\\Chrome\\Application\\chrome.exe',
    'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
  ]);
  expect(installedCandidates('darwin', {})[0]).toBe('/Applications/Google Chrome.app/Contents/MacOS/Google Chrome');
});
