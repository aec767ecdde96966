import { z } from 'zod';

/** Bytes a second, 0 for no limit. The latency is added to each request, not to each packet. */
export const throttlingSchema = z.object({ down: z.number(), up: z.number(), latency: z.number(), cpu: z.number() });
export type Throttling = z.infer<typeof throttlingSchema>;

export const profiles = {
  none: { down: 0, up: 0, latency: 0, cpu: 1 },
  'fast-4g': { down: 1_012_500, up: 168_750, latency: 165, cpu: 1 },
  'slow-4g': { down: 180_000, up: 84_375, latency: 562.5, cpu: 1 },
  '3g': { down: 50_000, up: 50_000, latency: 2000, cpu: 1 },
  'fast-3g': { down: 188_743, up: 86_400, latency: 562.5, cpu: 1 },
  'slow-3g': { down: 51_200, up: 51_200, latency: 2000, cpu: 1 },
  mobile: { down: 188_743, up: 86_400, latency: 562.5, cpu: 4 },
} satisfies Record<string, Throttling>;

export interface Profile extends Throttling {
  name: string;
}

/** A profile's name as a phrase that follows "the cold visit". */
export const underProfile = (name: string): string => (name === 'none' ? 'without throttling' : `on ${name}`);
