import { z } from 'zod';

function quantity(units: Record<string, number>, example: string) {
  return z.union([z.number(), z.string()]).transform((value, context) => {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?|\.\d+) *([a-z%]*)$/i.exec(String(value).trim()) ?? [];
    const factor = units[unit.toLowerCase()];
    if (amount !== undefined && factor !== undefined) return Number(amount) * factor;
    context.addIssue({ code: 'custom', message: `"${value}" is not understood; write it like ${example}` });
    return z.NEVER;
  });
}

/** Milliseconds. A bare number is in milliseconds too. */
export const durationSchema = quantity({ '': 1, ms: 1, s: 1000, m: 60_000, min: 60_000 }, '"2.5s" or "800ms"');
