// The parts of WebDriver BiDi's events that bootlens reads.
import { z } from 'zod';

export const bytesSchema = z.object({ type: z.enum(['string', 'base64']), value: z.string() });
export const bufferOf = ({ type, value }: z.infer<typeof bytesSchema>): Buffer =>
  Buffer.from(value, type === 'base64' ? 'base64' : 'utf8');

const headerListSchema = z.array(z.object({ name: z.string(), value: bytesSchema }));
export type HeaderList = z.infer<typeof headerListSchema>;

const networkEventSchema = z.object({
  method: z.enum([
    'network.beforeRequestSent',
    'network.responseStarted',
    'network.responseCompleted',
    'network.fetchError',
  ]),
  params: z.object({
    context: z.string().nullable(),
    isBlocked: z.boolean(),
    redirectCount: z.number(),
    timestamp: z.number(),
    errorText: z.string().optional(),
    request: z.object({
      request: z.string(),
      url: z.string(),
      method: z.string(),
      headers: headerListSchema,
      destination: z.string(),
      initiatorType: z.string().nullable(),
      /** In milliseconds since 1970, or 0 for what has not happened. */
      timings: z.object({ requestTime: z.number(), responseStart: z.number(), responseEnd: z.number() }),
    }),
    response: z
      .object({
        status: z.number(),
        fromCache: z.boolean(),
        headers: headerListSchema,
        bytesReceived: z.number().nullable(),
        protocol: z.string().nullable(),
      })
      .optional(),
  }),
});
export type NetworkEvent = z.infer<typeof networkEventSchema>;

const sourceSchema = z.object({ context: z.string().nullish() });

const logEventSchema = z.object({
  method: z.literal('log.entryAdded'),
  params: z.object({
    type: z.string(),
    level: z.enum(['error', 'warn']),
    text: z.string(),
    timestamp: z.number(),
    source: sourceSchema,
    stackTrace: z.object({ callFrames: z.array(z.object({ url: z.string() })) }).optional(),
  }),
});
export type LogEvent = z.infer<typeof logEventSchema>;

export const eventSchema = z.discriminatedUnion('method', [
  networkEventSchema,
  logEventSchema,
  z.object({
    method: z.literal('script.message'),
    params: z.object({ channel: z.string(), data: z.object({ value: z.string() }), source: sourceSchema }),
  }),
  z.object({
    method: z.literal('browsingContext.contextCreated'),
    params: z.object({ context: z.string(), parent: z.string().nullish() }),
  }),
]);
export type BidiEvent = z.infer<typeof eventSchema>;

export const EVENT_NAMES = eventSchema.options.flatMap(({ shape: { method } }) =>
  'options' in method ? method.options : [method.value],
);
