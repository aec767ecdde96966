import { z } from 'zod';
import { interopFailureSchema, visitSchema } from '../../model/visit.js';

const meterReadingSchema = z.object({
  /** Absent until a runtime has started that counts. */
  count: z.number().optional(),
  ready: z.number().optional(),
  isAot: z.boolean(),
  /** Why the runtime can't be counted. */
  refusal: z.string().max(200).optional(),
});
export type MeterReading = z.infer<typeof meterReadingSchema>;

/** What the probe tells us. A page can call the same binding, so it is checked like any outside data. */
export const probeReportSchema = z.object({
  /** When the document began. A new value means that the tab has navigated. */
  timeOrigin: z.number(),
  url: z.string(),
  ...visitSchema.shape.document.shape,
  parsed: z.boolean(),
  /** Auto mode has noted that the runtime is cached. */
  runtimeKept: z.boolean(),
  workerError: z.string().optional(),
  circuitMs: z.number().nullable(),
  runtimeMs: z.number().nullable(),
  renderMs: z.number().nullable(),
  lastRenderMs: z.number().nullable(),
  /** The page's clock, as the report is sent. */
  nowMs: z.number(),
  /** When the next of .NET's own timers fires. */
  timerDueMs: z.number().nullable(),
  /** The JavaScript functions whose result .NET is waiting for. */
  awaitedCalls: z.array(z.string()).optional(),
  /** The server may still be working on what the circuit last sent it. */
  awaitsCircuit: z.boolean(),
  /** When the user's own test first held. */
  customMs: z.number().nullable(),
  customInvalid: z.boolean(),
  /** Compilations, Cache Storage calls and worker registrations under way. */
  busy: z.number(),
  /** Set on a visit that counts the runtime's work. */
  meter: meterReadingSchema.optional(),
  /** `interop` and `fetches` hold only what is new since the last report. */
  interop: z.array(interopFailureSchema),
  fetches: z.array(
    z.object({
      url: z.string(),
      integrity: z.string(),
      cache: z.string(),
      withPrevious: z.boolean().optional(),
      withRender: z.boolean().optional(),
      /** The browser has accepted the body under `integrity`. */
      held: z.boolean().optional(),
    }),
  ),
});
export type ProbeReport = z.infer<typeof probeReportSchema>;

export const PROBE_BINDING = '__bootlensReport';
