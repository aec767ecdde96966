import { z } from 'zod';

/** What the probe tells us. A page can call the same binding, so it is checked like any outside data. */
export const probeReportSchema = z.object({
  /** Differs for each document. */
  timeOrigin: z.number(),
  url: z.string(),
  baseUri: z.string(),
  title: z.string(),
  parsed: z.boolean(),
  secureContext: z.boolean(),
  crossOriginIsolated: z.boolean(),
  blazor: z.boolean(),
  runtimeVersion: z.string().nullable(),
  runtimeMs: z.number().nullable(),
  renderMs: z.number().nullable(),
  /** When the user's own test first held. */
  customMs: z.number().nullable(),
  customInvalid: z.boolean(),
  /** Compilations and Cache Storage calls under way. */
  busy: z.number(),
  /** Since the last report. */
  fetches: z.array(z.object({ url: z.string(), integrity: z.string(), cache: z.string() })),
});
export type ProbeReport = z.infer<typeof probeReportSchema>;

export const PROBE_BINDING = '__bootlensReport';
