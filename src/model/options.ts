import { z } from 'zod';
import { BootlensError } from './errors.js';
import { durationSchema } from './units.js';

export const optionsSchema = z.strictObject({
  browser: z.string().optional().describe('Path of Chrome, Edge or Chromium'),
  base: z.string().optional().describe('Path to serve a folder at; by default what its <base href> names'),
  ready: z.string().min(1).optional().describe('CSS selector or JavaScript expression that means "booted"'),
  timeout: durationSchema
    .refine((ms) => ms >= 1000, 'must be at least a second; write it like "30s"')
    .optional()
    .describe('Longest wait for one boot; 60s by default'),
  resolve: z
    .record(z.string().regex(/^[\w.-]+$/), z.ipv4())
    .optional()
    .describe('Host names, and the IPv4 address to use for each'),
  loopbackOnly: z.boolean().optional().describe('Refuse every host but this machine'),
});

/** What a caller may pass. */
export type Options = z.input<typeof optionsSchema>;
/** The same, checked and in base units. */
export type Settings = z.output<typeof optionsSchema>;

export const DEFAULT_TIMEOUT_MS = 60_000;

export function settingsOf(options: Options): Settings {
  const result = optionsSchema.safeParse(options);
  if (result.success) return { loopbackOnly: process.env.BOOTLENS_LOOPBACK_ONLY === '1', ...result.data };
  const [issue] = result.error.issues;
  throw new BootlensError(`Option ${issue?.path.join('.')}: ${issue?.message}.`);
}
