// web.config, as far as it bears on static files.
import type { ConfigFile, Place } from '../../model/hosting.js';
import { groupBy } from '../../util/lists.js';
import { type HeaderSettings, isSendable, type Remarks } from '../config/text.js';
import { descendantsOf, readRewrite, type Rewrite } from './rewrite-rules.js';
import { type Element, elementsAt, isFalse, parseXml, WEB_CONFIG, XmlError } from './xml.js';

/** Of the extensions in a .NET app, those that every IIS 10 maps. A web.config must remove one before it maps it again. */
const SERVER_TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.htm': 'text/html',
  '.js': 'application/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.xml': 'text/xml',
  '.txt': 'text/plain',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.ico': 'image/x-icon',
  '.woff': 'font/x-woff',
  '.woff2': 'application/font-woff2',
  '.ttf': 'application/octet-stream',
  '.otf': 'font/otf',
  '.eot': 'application/vnd.ms-fontobject',
  '.map': 'text/plain',
  '.pdf': 'application/pdf',
  '.mp3': 'audio/mpeg',
  '.mp4': 'video/mp4',
  '.zip': 'application/x-zip-compressed',
  '.gz': 'application/x-gzip',
  '.dll': 'application/x-msdownload',
};
const SERVER_COMPRESSED = ['text/*', 'application/javascript', 'application/x-javascript', 'image/svg+xml'];

/** The parts of <system.webServer> that are modelled, with the children that are. */
const MODELLED: Record<string, string[]> = {
  staticContent: ['mimeMap', 'remove', 'clear', 'clientCache'],
  httpProtocol: ['customHeaders'],
  httpCompression: ['dynamicTypes', 'staticTypes'],
  urlCompression: [],
  rewrite: ['rules', 'outboundRules'],
  security: ['requestFiltering'],
};

/** What holds for one file. A setting with no place is the server's own. */
export interface IisSettings {
  types: Map<string, { value: string; place?: Place }>;
  cacheControl?: { value: string | undefined; place: Place };
  headers: HeaderSettings;
  compressed: string[];
  deniedExtensions: Map<string, Place>;
}

export interface WebConfig {
  rewrite: Rewrite;
  /** The settings for a path below the site's folder, with those of each <location> that it is in. */
  settingsFor(path: string): IisSettings;
}

export const scopePathOf = ({ attributes }: Element): string =>
  (attributes.path ?? '')
    .replaceAll('\\', '/')
    .replace(/^\.$|^\/|\/$/g, '')
    .toLowerCase();

/** The <system.webServer> elements that hold for the whole site. */
export const siteWideIn = (root: Element | undefined): Element[] =>
  [...(root ? [root] : []), ...elementsAt(root, 'location').filter((each) => scopePathOf(each) === '')].flatMap(
    (scope) => elementsAt(scope, 'system.webServer'),
  );

/** A time span is written "days.hours:minutes:seconds". */
function secondsIn(span = '1.00:00:00'): number {
  const [days = 0, hours = 0, minutes = 0, seconds = 0] =
    /^(?:(\d+)\.)?(\d+):(\d+):(\d+)$/
      .exec(span)
      ?.slice(1)
      .map((part) => Number(part) || 0) ?? [];
  return ((days * 24 + hours) * 60 + minutes) * 60 + seconds;
}

function cacheControlOf({ attributes }: Element): string | undefined {
  const byMode: Record<string, string> = {
    disablecache: 'no-cache',
    usemaxage: `max-age=${secondsIn(attributes.cacheControlMaxAge)}`,
  };
  return (
    [attributes.cacheControlCustom, byMode[attributes.cacheControlMode?.toLowerCase() ?? '']]
      .filter(Boolean)
      .join(',') || undefined
  );
}

/** Applies a collection's <add>, <remove> and <clear>. IIS refuses to add a key that is there already. */
function applyCollection(
  entries: IisSettings['types'],
  elements: Element[],
  [keyName, valueName]: [string, string],
  remarks?: Remarks,
): void {
  for (const { name, attributes, place } of elements) {
    const [written = '', value = ''] = [attributes[keyName], attributes[valueName]];
    const key = written.toLowerCase();
    if (name === 'clear') entries.clear();
    else if (name === 'remove') entries.delete(key);
    else if (name === 'add' || name === 'mimeMap') {
      if (entries.has(key))
        remarks?.add(
          'rejected',
          place,
          `${written} is there already, so <remove ${keyName}="${written}" /> must come first`,
        );
      if (isSendable(name === 'add' ? key : 'content-type', value)) entries.set(key, { value, place });
      else remarks?.add('ignored', place, `"${written}" gives no valid header`);
    }
  }
}

function settingsOf(servers: Element[], remarks?: Remarks): IisSettings {
  const at = (...names: string[]) => servers.flatMap((server) => elementsAt(server, ...names));
  const types = new Map(Object.entries(SERVER_TYPES).map(([extension, value]) => [extension, { value }]));
  const headers: HeaderSettings = new Map();
  applyCollection(
    types,
    at('staticContent').flatMap(({ children }) => children),
    ['fileExtension', 'mimeType'],
    remarks,
  );
  applyCollection(
    headers,
    at('httpProtocol', 'customHeaders').flatMap(({ children }) => children),
    ['name', 'value'],
    remarks,
  );
  const cache = at('staticContent', 'clientCache').at(-1);
  const { doStaticCompression, doDynamicCompression } = at('urlCompression').at(-1)?.attributes ?? {};
  const listed = (list: string) =>
    at('httpCompression', list)
      .flatMap(({ children }) => children)
      .reduce((types, { name, attributes: { mimeType = '', enabled } }) => {
        const others = name === 'clear' ? [] : types.filter((type) => type !== mimeType);
        return name === 'add' && !isFalse(enabled) ? [...others, mimeType] : others;
      }, SERVER_COMPRESSED);
  const denied = at('security', 'requestFiltering', 'fileExtensions', 'add').filter(({ attributes }) =>
    isFalse(attributes.allowed),
  );
  return {
    types,
    headers,
    cacheControl: cache && { value: cacheControlOf(cache), place: cache.place },
    compressed: [
      ...(isFalse(doStaticCompression) ? [] : listed('staticTypes')),
      ...(isFalse(doDynamicCompression) ? [] : listed('dynamicTypes')),
    ],
    deniedExtensions: new Map(
      denied.map(({ attributes, place }) => [attributes.fileExtension?.toLowerCase() ?? '', place]),
    ),
  };
}

function remarkOn(servers: Element[], isSiteWide: boolean, remarks: Remarks): void {
  const sections = servers.flatMap(({ children }) => children);
  const unmodelled = sections.flatMap((section) => {
    const known = isSiteWide || section.name !== 'rewrite' ? MODELLED[section.name] : undefined;
    if (!known) return [section];
    const filters = elementsAt(section, 'requestFiltering').flatMap(({ children }) => children);
    return [
      ...section.children.filter(({ name }) => !known.includes(name)),
      ...filters.filter(({ name }) => name !== 'fileExtensions'),
    ];
  });
  for (const { name, place } of unmodelled) remarks.add('not-modelled', place, `<${name}>`);
  for (const element of servers.flatMap(descendantsOf)) {
    const { name, attributes, children, place } = element;
    if (attributes.configSource === undefined) continue;
    if (children.length > 0) remarks.add('rejected', place, `<${name}> has a configSource, so it may have no children`);
    else if (!unmodelled.includes(element))
      remarks.add('not-modelled', place, `<${name}>, whose content is in ${attributes.configSource}`);
  }
  // <rewrite> and <security> are groups, whose children are the sections.
  const single = sections.flatMap((section) =>
    ['rewrite', 'security'].includes(section.name) ? section.children : [section],
  );
  for (const elements of [single, sections.flatMap((section) => elementsAt(section, 'clientCache'))])
    for (const [, second] of groupBy(elements, ({ name }) => name).values())
      if (second) remarks.add('rejected', second.place, `<${second.name}> may be there only once`);
}

function rootOf(file: Pick<ConfigFile, 'text'>, remarks: Remarks): Element | undefined {
  try {
    const [root] = elementsAt(parseXml(file.text), 'configuration');
    if (!root) remarks.add('rejected', { file: WEB_CONFIG, line: 1 }, 'its root must be <configuration>');
    return root;
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    remarks.add('rejected', { file: WEB_CONFIG, line: error.line }, `it is not well-formed XML (${error.message})`);
    return undefined;
  }
}

export function readWebConfig(file: Pick<ConfigFile, 'text'> | undefined, remarks: Remarks): WebConfig {
  const root = file && rootOf(file, remarks);
  const siteWide = siteWideIn(root);
  const locations = elementsAt(root, 'location')
    .map((each) => ({ path: scopePathOf(each), servers: elementsAt(each, 'system.webServer') }))
    .filter(({ path }) => path !== '')
    .sort((a, b) => a.path.length - b.path.length);
  remarkOn(siteWide, true, remarks);
  for (const { servers } of locations) remarkOn(servers, false, remarks);
  settingsOf(siteWide, remarks);
  return {
    rewrite: readRewrite(
      siteWide.flatMap((server) => elementsAt(server, 'rewrite')),
      remarks,
    ),
    settingsFor: (path) =>
      settingsOf([
        ...siteWide,
        ...locations
          .filter((each) => `${path.toLowerCase()}/`.startsWith(`${each.path}/`))
          .flatMap(({ servers }) => servers),
      ]),
  };
}
