// staticwebapp.config.json
import { findNodeAtLocation, getNodeValue, type JSONPath, type ParseError, parseTree } from 'jsonc-parser';
import { z } from 'zod';
import type { ConfigFile, Place } from '../../model/hosting.js';
import { describeJsonError } from '../../util/json-errors.js';
import { escapeRegExp } from '../config/layout.js';
import { isSendable, lineAt, type Remarks } from '../config/text.js';

export const AZURE_CONFIG = 'staticwebapp.config.json';
const MOST_BYTES = 20 * 1024;

// The host's schema allows any value for a header. One that is not a scalar becomes a NUL here, which can't be sent.
const headersSchema = z.record(
  z.string(),
  z.union([z.string(), z.number(), z.boolean()]).transform(String).catch('\0'),
);
const outcome = {
  rewrite: z.string().optional(),
  redirect: z.string().optional(),
  statusCode: z.coerce.number().int().optional(),
};
const routeSchema = z.looseObject({
  route: z.string(),
  methods: z.array(z.string()).optional(),
  allowedRoles: z.array(z.string()).optional(),
  headers: headersSchema.optional(),
  ...outcome,
});
const configSchema = z.looseObject({
  $schema: z.string().optional(),
  routes: z.array(routeSchema).default([]),
  navigationFallback: z
    .looseObject({
      rewrite: z.string(),
      exclude: z
        .array(z.unknown().transform((each) => (typeof each === 'string' ? each : JSON.stringify(each))))
        .optional(),
    })
    .optional(),
  responseOverrides: z.record(z.string(), z.object(outcome)).default({}),
  globalHeaders: headersSchema.default({}),
  mimeTypes: z.record(z.string(), z.string()).default({}),
});

export type AzureRoute = z.infer<typeof routeSchema>;
export type AzureConfig = z.infer<typeof configSchema> & { placeOf: (...path: JSONPath) => Place };

export const rooted = (path: string): string => (/^(\/|https?:)/.test(path) ? path : `/${path}`);

/** A pattern is a path, or has one star. After the star may stand an extension, or several in braces. */
export function matchesRoute(pattern: string, path: string): boolean {
  const source = escapeRegExp(rooted(pattern))
    .replace('\\*', '.*')
    .replace(/\\\{(.*)\\\}$/, (_, list: string) => `(${list.replace(/\s*,\s*/g, '|')})`);
  const index = path.includes('.') ? [] : [`${path.replace(/\/$/, '')}/index.html`];
  return [path, ...index].some((each) => new RegExp(`^${source}$`, 'i').test(each));
}

export const isFor = ({ methods }: AzureRoute, method: string): boolean =>
  !methods || methods.some((each) => each.toUpperCase() === method);

function refusalOf(route: AzureRoute, earlier: AzureRoute[]): string | undefined {
  if (route.route.split('*').length > 2) return `the route ${route.route} has more than one *`;
  if (route.rewrite && route.redirect) return `the route ${route.route} has both "rewrite" and "redirect"`;
  const unconditional = earlier.filter(({ methods }) => !methods && !route.methods).map((each) => rooted(each.route));
  if (unconditional.includes(rooted(route.route))) return `the route ${route.route} is there twice`;
  const twin = unconditional.find((each) => each.replace(/\/$/, '') === rooted(route.route).replace(/\/$/, ''));
  if (twin) return `the route ${route.route} is there twice, since the host takes ${twin} for the same`;
  const cover = unconditional.find((each) => each.endsWith('*') && rooted(route.route).startsWith(each.slice(0, -1)));
  return cover && `the route ${route.route} is never reached, since ${cover} comes before it`;
}

/** The config, or the host's defaults where there is no file or the host would refuse it. */
export function readAzureConfig(file: Pick<ConfigFile, 'text'> | undefined, remarks: Remarks): AzureConfig {
  const text = file?.text ?? '{}';
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const at = (offset: number): Place => ({ file: AZURE_CONFIG, line: lineAt(text, offset) });
  const placeOf = (...path: JSONPath): Place => {
    const node = tree && findNodeAtLocation(tree, path);
    return node || path.length === 0 ? at(node?.offset ?? 0) : placeOf(...path.slice(0, -1));
  };
  const defaults = { ...configSchema.parse({}), placeOf };
  const [error] = errors;
  if (error || !tree) {
    const problem = error ? describeJsonError(error) : 'it is empty';
    remarks.add('rejected', at(error?.offset ?? 0), `it is not valid JSON (${problem})`);
    return defaults;
  }
  const { data, error: invalid } = configSchema.safeParse(getNodeValue(tree));
  for (const { path, message } of invalid?.issues ?? [])
    remarks.add('rejected', placeOf(...(path as JSONPath)), `${path.join('.') || 'the file'}: ${message}`);
  if (!data) return defaults;

  if (Buffer.byteLength(text) > MOST_BYTES) remarks.add('rejected', at(0), 'it is larger than 20 KB');
  const unknownIn = (value: object, known: object, path: JSONPath) => {
    for (const key of Object.keys(value).filter((each) => !(each in known)))
      remarks.add('not-modelled', placeOf(...path, key), `"${key}"`);
  };
  const dropUnsendable = (headers: Record<string, string>, path: JSONPath) => {
    for (const [name] of Object.entries(headers).filter((pair) => !isSendable(...pair))) {
      remarks.add('not-modelled', placeOf(...path, name), `the header "${name}", which HTTP does not allow as it is`);
      Reflect.deleteProperty(headers, name);
    }
  };
  const dropOddStatus = (value: { statusCode?: number | undefined }, path: JSONPath) => {
    const { statusCode = 200 } = value;
    if (statusCode >= 200 && statusCode <= 599) return;
    remarks.add('not-modelled', placeOf(...path, 'statusCode'), `the status ${statusCode}`);
    delete value.statusCode;
  };
  for (const [status, override] of Object.entries(data.responseOverrides))
    dropOddStatus(override, ['responseOverrides', status]);
  unknownIn(data, configSchema.shape, []);
  unknownIn(data.navigationFallback ?? {}, configSchema.shape.navigationFallback.unwrap().shape, [
    'navigationFallback',
  ]);
  dropUnsendable(data.globalHeaders, ['globalHeaders']);
  for (const [index, route] of data.routes.entries()) {
    unknownIn(route, routeSchema.shape, ['routes', index]);
    dropUnsendable(route.headers ?? {}, ['routes', index, 'headers']);
    dropOddStatus(route, ['routes', index]);
    const refusal = refusalOf(route, data.routes.slice(0, index));
    if (refusal) remarks.add('rejected', placeOf('routes', index, 'route'), refusal);
  }
  return remarks.hasRejection ? defaults : { ...data, placeOf };
}
