import { z } from 'zod';

export const severitySchema = z.enum(['error', 'warning', 'info']);
export type Severity = z.infer<typeof severitySchema>;

export const evidenceSchema = z.object({
  url: z.string().optional(),
  seen: z.string(),
  expected: z.string().optional(),
  actual: z.string().optional(),
});
export type Evidence = z.infer<typeof evidenceSchema>;

export const findingSchema = z.object({
  rule: z.string(),
  severity: severitySchema,
  cause: z.string(),
  deployment: z.string(),
  urls: z.array(z.string()),
  message: z.string(),
  /** What to change. It ends with `snippet`, where there is one. */
  fix: z.string(),
  snippet: z.string().optional(),
  evidence: z.array(evidenceSchema),
  /** With --only-new: the baseline has it too, so it is only a note. */
  known: z.boolean().optional(),
  /** Set on a consequence: the finding that explains it. */
  causedBy: z.object({ rule: z.string(), cause: z.string() }).optional(),
});
export type Finding = z.infer<typeof findingSchema>;

/** What became of one rule. Only `passed` means that it looked and found nothing. */
export const ruleResultSchema = z.object({
  rule: z.string(),
  status: z.enum(['passed', 'found', 'not-applicable', 'not-checked', 'off']),
  reason: z.string().optional(),
});
export type RuleResult = z.infer<typeof ruleResultSchema>;
