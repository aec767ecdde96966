import type { TestInfo } from '@playwright/test';
import { z } from 'zod';
import { optionsSchema } from '../model/options.js';
import { runSchema } from '../model/run.js';

export const PART_ATTACHMENT = 'bootlens-run';

/** What one test hands to the reporter, also through a blob report. */
export const partSchema = z.object({
  run: runSchema,
  /** Set by the tests made from a config, whose parts are joined by target. */
  piece: z
    .object({
      kind: z.enum(['check', 'route', 'timing']),
      order: z.number(),
      options: z.record(
        z.string(),
        z.custom<z.input<typeof optionsSchema>>((value) => optionsSchema.safeParse(value).success),
      ),
    })
    .optional(),
  files: z.array(z.object({ name: z.string().regex(/^[\w.-]+\.html$/), content: z.string() })).optional(),
});
export type Part = z.infer<typeof partSchema>;

export const attachPart = (info: TestInfo, part: Part): Promise<void> =>
  info.attach(PART_ATTACHMENT, { contentType: 'application/json', body: JSON.stringify(part) });
