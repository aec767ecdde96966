/** The packages that stay outside the bundle. zod is in it, and is a dependency only for its types. */
export const UNBUNDLED = [
  // The user's tests must share it with bootlens.
  '@playwright/test',
  // These read their own files as they run.
  'browserslist',
  'lighthouse',
  // It calls url.parse(), of which newer Nodes warn unless the caller is in node_modules.
  'chrome-remote-interface',
];
