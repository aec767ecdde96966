import { z } from 'zod';
import { featureSchema } from './browsers.js';
import { diffSchema } from './finding.js';
import { headersSchema } from './visit.js';

export const fileKindSchema = z.enum([
  'assembly',
  'satellite',
  'pdb',
  'native',
  'icu',
  'timezones',
  'data',
  'loader',
  'runtime-script',
  'manifest',
  'initializer',
  'extension',
  'settings',
  'page',
  'script',
  'style',
  'other',
]);
export type FileKind = z.infer<typeof fileKindSchema>;

/** A statement of what a file must hash to. */
const claimSchema = z.object({
  by: z.enum(['manifest', 'import-map', 'page', 'service-worker', 'fingerprint']),
  /** An `integrity` value, or `fingerprint-…` for the ten characters in the file's own name. */
  hash: z.string(),
  /** The browser itself refuses the file if it has another hash. */
  enforced: z.boolean(),
  /** Set where a service worker fetches the file as it installs, and does not check this hash. */
  precached: z.boolean().optional(),
});
export type Claim = z.infer<typeof claimSchema>;

const bodyKindSchema = z.enum([
  'empty',
  'html',
  'lfs-pointer',
  'wasm',
  'dll',
  'pdb',
  'icu',
  'timezones',
  'gzip',
  'text',
  'binary',
]);
export type BodyKind = z.infer<typeof bodyKindSchema>;

/** A change to a file, such as converted line endings, that is proven because undoing it gives the expected hash. */
const proofSchema = z.object({
  change: z.enum(['line-endings', 'bom', 'wrong-encoding', 'truncated', 'rewritten', 'base-href']),
  detail: z.string(),
});
export type Proof = z.infer<typeof proofSchema>;

const bodySchema = z.object({
  bytes: z.number(),
  /** `sha256-…` first, then any other algorithm that a claim uses. */
  hashes: z.array(z.string()),
  kind: bodyKindSchema,
  /** Whether the format's own structure ends where the bytes end; null where the format does not tell. */
  complete: z.boolean().nullable(),
  /** Kept for unexpected bodies only: a page's title and first words, a text's start, or the first bytes in hex. */
  excerpt: z.string().optional(),
  proof: proofSchema.optional(),
  /** For a text that is not as it should be: how it differs from a verified copy, or from its uncompressed form. */
  diff: diffSchema.optional(),
  /** For a page or manifest whose encodings disagree: the files that this form names, each as "url hash". */
  declares: z.array(z.string()).optional(),
  /** For such a page: its <base href>, and what a publish should have filled in. */
  page: z.object({ baseHref: z.string().nullable(), placeholders: z.array(z.string()) }).optional(),
  /** For a settings file: why .NET can't read it. */
  unreadable: z.string().optional(),
  /** For an initializer: the start-up callbacks that it exports. */
  callbacks: z.array(z.string()).optional(),
  /** For an assembly: the routes of its pages, and whether it has a <Router>. */
  routing: z.object({ routes: z.array(z.string()), hasRouter: z.boolean() }).optional(),
  /** For the runtime: whether the time zones are built into it. */
  hasTimeZones: z.boolean().optional(),
  /** For the runtime and the loader's scripts: what they need of a browser. Absent if they can't be read. */
  features: z.array(featureSchema).optional(),
  /** For a large body that came uncompressed: its size under gzip, estimated. */
  gzipBytes: z.number().optional(),
});
export type Body = z.infer<typeof bodySchema>;

/** What the server said to one request of the sweep. */
const answerSchema = z.object({
  accept: z.enum(['identity', 'gzip', 'br']),
  status: z.number().nullable(),
  headers: headersSchema,
  wireBytes: z.number(),
  redirectedTo: z.string().optional(),
  /** The answer is the one that the browser got and verified on its first visit, so the sweep did not ask again. */
  byBrowser: z.boolean().optional(),
  /** Why there is no body: the request failed, the transfer broke off, decoding failed, or time or size ran out. */
  error: z
    .object({ stage: z.enum(['request', 'transfer', 'decode', 'timeout', 'limit']), text: z.string() })
    .optional(),
  body: bodySchema.optional(),
});
export type Answer = z.infer<typeof answerSchema>;

const declaredFileSchema = z.object({
  url: z.string(),
  /** The file's logical name, which no build changes: its path below the base, without fingerprint or version. */
  name: z.string(),
  kind: fileKindSchema,
  /** Who loads the file: every boot, some visitors (for a locale or a lazy route), or nobody that we know of. */
  need: z.enum(['boot', 'on-demand', 'optional']),
  claims: z.array(claimSchema),
  /** The URL changes when the content does. */
  versioned: z.boolean(),
  /** The loader takes it from the HTTP cache without asking the server. */
  forceCache: z.boolean().optional(),
  /** Where the app's own loading code gets it, if not at `url`. */
  loadedFrom: z.string().optional(),
  /** The file of this name in the folder that was given with --publish. */
  published: z.object({ hash: z.string(), bytes: z.number() }).optional(),
});
export type DeclaredFile = z.infer<typeof declaredFileSchema>;

const sweptFileSchema = declaredFileSchema.extend({
  answers: z.array(answerSchema),
  /** Two equal requests gave different bodies, so encodings can't be compared. */
  dynamic: z.boolean().optional(),
  /** For a runtime that was sent as gzip: the size of the .br file beside it, which has the same content. */
  brotliBytes: z.number().optional(),
  /** For a missing file: where it is served instead, under other capitals or in another folder. */
  foundAt: z.string().optional(),
});
export type SweptFile = z.infer<typeof sweptFileSchema>;

const fileGroupSchema = z.enum(['runtime', 'framework', 'app', 'libraries', 'icu']);
export type FileGroup = z.infer<typeof fileGroupSchema>;

export const siteFileSchema = sweptFileSchema.extend({
  group: fileGroupSchema,
  integrity: z.object({
    outcome: z.enum(['verified', 'mismatch', 'unavailable', 'no-hash', 'not-checked']),
    enforced: z.boolean(),
  }),
});
export type SiteFile = z.infer<typeof siteFileSchema>;

const manifestSchema = z.object({
  status: z.literal('read'),
  url: z.string(),
  release: z.string(),
  mainAssembly: z.string().nullable(),
  /** Where the loader keeps binaries between visits. */
  bootCache: z.enum(['cache-storage', 'http-cache', 'off']),
  /** The Cache Storage cache that it uses, if any. */
  cacheName: z.string().nullable(),
  /** Why the loader checks no hash; null when it does. */
  unenforced: z.enum(['switched-off', 'early-manifest']).nullable(),
  environment: z.string().nullable(),
  threads: z.boolean(),
  /** The trimmer has run. */
  trimmed: z.boolean().optional(),
  debugBuild: z.boolean().optional(),
});
export type Manifest = z.infer<typeof manifestSchema>;

export const manifestStateSchema = z.discriminatedUnion('status', [
  manifestSchema,
  z.object({
    status: z.literal('unreadable'),
    url: z.string(),
    reason: z.string(),
    /** The file is sound, and in a format that bootlens does not know. */
    unknownFormat: z.boolean().optional(),
  }),
  z.object({ status: z.literal('absent') }),
]);
export type ManifestState = z.infer<typeof manifestStateSchema>;

/** A script, style or preload that the page's markup names. */
const referenceSchema = z.object({
  role: z.enum(['script', 'style', 'preload']),
  written: z.string(),
  url: z.string(),
  integrity: z.string().optional(),
  module: z.boolean(),
  beforeBase: z.boolean(),
  /** The scripts after it wait until it has loaded. */
  blocking: z.boolean().optional(),
});
export type Reference = z.infer<typeof referenceSchema>;

export const renderModeSchema = z.enum(['webassembly', 'server', 'auto']);
export type RenderMode = z.infer<typeof renderModeSchema>;

/** The page as the server sent it, before any script ran. */
export const markupSchema = z.object({
  url: z.string(),
  title: z.string(),
  baseHref: z.string().nullable(),
  baseUrl: z.string(),
  references: z.array(referenceSchema),
  /** Specifiers and targets, resolved to URLs where they are relative. */
  importMap: z.object({ imports: z.record(z.string(), z.string()), integrity: z.record(z.string(), z.string()) }),
  /** Set if Firefox would ignore an import map of the page: why, what it comes after, and the names that it maps. */
  ignoredImportMap: z
    .object({ cause: z.enum(['module-first', 'second-map']), after: z.string(), names: z.array(z.string()) })
    .optional(),
  renderModes: z.array(renderModeSchema),
  hasPasswordField: z.boolean(),
  /** The Content Security Policy in its <meta> element. */
  metaPolicy: z.string().optional(),
  /** A script in the page compares its address with 127.0.0.1. */
  testsLoopback: z.boolean().optional(),
  /** What a publish should have filled in. */
  placeholders: z.array(z.enum(['fingerprint', 'import-map', 'preload'])),
  /** The page's text mentions `loadBootResource`. */
  customLoading: z.boolean(),
  /** The size of the prerendered state that the page sends back to start a circuit. */
  circuitStateBytes: z.number().optional(),
});
export type Markup = z.infer<typeof markupSchema>;
