import { z } from 'zod';
import { fileKindSchema } from './site.js';
import { cacheSchema, requestSchema } from './visit.js';

/** What became of one file on one visit after the deploy. */
const fileVersionSchema = z.object({
  name: z.string(),
  url: z.string(),
  kind: fileKindSchema,
  change: z.enum(['same', 'changed', 'added', 'removed']),
  /** Which build's content the visit used; `same` where both have the same, `none` where it got neither. */
  ran: z.enum(['old', 'new', 'same', 'none']),
  via: z.enum([...requestSchema.shape.source.options, 'cache-storage']).nullable(),
  transferBytes: z.number(),
  /** For an old file out of the HTTP cache: the header that kept it, and for how long. */
  kept: z.object({ by: z.string(), seconds: z.number() }).optional(),
  /** For a changed file that came anew only because the old one was too young to be reused: its headers. */
  mayBeKept: z.string().optional(),
});
export type FileVersion = z.infer<typeof fileVersionSchema>;

export const upgradeSchema = z.object({
  /** The name of the deployment that the visitor knew. */
  from: z.string(),
  /** What the visitor ran on each return: one entry for each visit of kind `upgrade`, in order. */
  returns: z.array(z.object({ build: z.enum(['old', 'new', 'mixed']), files: z.array(fileVersionSchema) })),
  /** On which return the visitor first ran the new build. Null if that never happened. */
  newAfterVisits: z.number().nullable(),
  /** The longest that headers let an old file stay. */
  staleSeconds: z.number(),
  downloadedBytes: z.number(),
  /** What the files that really changed cost a first-time visitor. */
  changedBytes: z.number(),
  /** Binaries with unchanged content that were downloaded in full. `moved`: the old build had it at another URL. */
  redownloaded: z.array(z.object({ url: z.string(), bytes: z.number(), moved: z.boolean().optional() })),
  cacheBefore: z.array(cacheSchema),
  /** What a tab that is still on the old build could ask for, and would not get. */
  lost: z.array(z.object({ url: z.string(), seen: z.string() })),
  /** The old build's lazy files that the new host gave no answer for, each with the error. */
  unanswered: z.array(z.object({ url: z.string(), error: z.string() })).optional(),
  /** For a PWA: the old worker, and whether the browser could take its asset list from the HTTP cache. */
  worker: z.object({ id: z.string(), assetListKeptBy: z.string().optional() }).optional(),
});
export type Upgrade = z.infer<typeof upgradeSchema>;
