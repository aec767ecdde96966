import { z } from 'zod';
import { evidenceSchema, severitySchema } from './finding.js';
import type { Site } from './run.js';

const hitSchema = evidenceSchema.extend({ cause: z.string(), severity: severitySchema.optional() });
export const judgementSchema = z.union([
  z.array(hitSchema),
  z.object({ status: z.enum(['not-applicable', 'not-checked']), reason: z.string() }),
]);

export const customRuleSchema = z.strictObject({
  id: z.string().regex(/^[\w-]+\/[\w-]+$/, 'must be written like "team/rule-name"'),
  severity: severitySchema,
  about: z.string(),
  causes: z.record(z.string(), z.strictObject({ says: z.string(), fix: z.string() })),
  judge: z.custom<(site: Site) => z.input<typeof judgementSchema>>(
    (value) => typeof value === 'function',
    'must be a function',
  ),
});

/** A rule of the user's own: evidence in, observations out. Those with one cause become one finding. */
export type CustomRule = z.input<typeof customRuleSchema>;
