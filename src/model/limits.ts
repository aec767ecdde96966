/** Bounds on what a site can make bootlens hold. They lie far above real apps, and docs/limits.md states them. */
export const limits = {
  bodyBytes: 512_000_000,
  /** A larger body is hashed as it streams by, and not examined further. */
  examinedBodyBytes: 24_000_000,
  manifestBytes: 16_000_000,
  extensionManifestBytes: 1_000_000,
  manifestDepth: 32,
  files: 20_000,
  redirects: 10,
  navigations: 10,
  requestsPerVisit: 20_000,
  messagesPerVisit: 200,
  /** Calls of one console method, or uncaught errors, before a document counts as flooding. */
  linesUnfiltered: 1000,
  wordingsInAFlood: 200,
  messageLength: 2000,
} as const;
