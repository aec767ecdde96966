import { posix } from 'node:path';
import type { IisSettings, WebConfig } from './read.js';
import { applyRule, type RuleInput } from './rewrite-rules.js';
import { elementsAt, isTrue } from './xml.js';
import type { HeaderSettings } from '../config/text.js';
import { isHttp, withoutQuery } from '../../util/url.js';
import { fileIn, pathsIn } from '../serving/folder.js';
import type { Host, HostRequest } from '../serving/host.js';
import { type Deployed, type Outcome, sender } from '../serving/deployed.js';

const REDIRECTS: Record<string, number> = { permanent: 301, found: 302, seeother: 303, temporary: 307 };
/** Stands for the site's folder in the physical paths that rules see. */
const SITE = 'C:\\site\\';

/** An outcome, and the path below the site's folder that the request was rewritten to. */
type Rewritten = Partial<Outcome> & { path: string };

export async function iisHost(site: Deployed, config: WebConfig): Promise<Host> {
  const { folder, prefix } = site;
  const send = sender(site);
  // Windows ignores capitals in a path.
  const paths = new Map((await pathsIn(folder)).map((path) => [path.toLowerCase(), path]));
  const isFolder = (path: string) =>
    path === '' || [...paths.keys()].some((each) => each.startsWith(`${path.toLowerCase().replace(/\/$/, '')}/`));

  function inputFor(request: HostRequest, path: string, response: Record<string, string | undefined> = {}): RuleInput {
    const variables: Record<string, string | undefined> = {
      REQUEST_FILENAME: SITE + path.replaceAll('/', '\\'),
      APPL_PHYSICAL_PATH: SITE,
      DOCUMENT_ROOT: SITE.slice(0, -1),
      REQUEST_URI: prefix + path + request.query,
      HTTP_URL: prefix + path + request.query,
      URL: prefix + path,
      PATH_INFO: prefix + path,
      UNENCODED_URL: request.path + request.query,
      QUERY_STRING: request.query.slice(1),
      REQUEST_METHOD: request.method,
      // Production is taken to be on HTTPS, so that a redirect there does not fire.
      HTTPS: 'on',
      HTTP_ACCEPT: request.headers.accept,
      HTTP_ACCEPT_ENCODING: request.headers['accept-encoding'],
    };
    return {
      variable: (name) => variables[name] ?? response[headerNamedBy(name)] ?? '',
      kindOf(physical) {
        const below = posix.normalize(physical.replaceAll('\\', '/')).slice(SITE.length);
        return paths.has(below.toLowerCase()) ? 'isfile' : isFolder(below) ? 'isdirectory' : undefined;
      },
    };
  }

  function rewritten(request: HostRequest): Rewritten {
    const asked = request.path.slice(prefix.length);
    const hasFile = (path: string) => [path, `wwwroot/${path}`].some((each) => paths.has(each.toLowerCase()));
    let result: Rewritten = { path: asked };
    for (const rule of config.rewrite.inbound) {
      const expand = applyRule(rule, result.path, inputFor(request, result.path));
      if (!expand) continue;
      const {
        type = 'None',
        url = '',
        redirectType = 'Permanent',
        statusCode,
      } = elementsAt(rule, 'action')[0]?.attributes ?? {};
      const target = expand(url).replaceAll('\\', '/');
      const absolute = isHttp(target) || target.startsWith('/') ? target : prefix + target;
      const action = type.toLowerCase();
      if (action === 'redirect')
        return {
          ...result,
          status: REDIRECTS[redirectType.toLowerCase()] ?? 301,
          location: absolute,
          because: rule.place,
        };
      if (action === 'customresponse') return { ...result, status: Number(statusCode) || 500, because: rule.place };
      if (action === 'rewrite') {
        if (!absolute.startsWith(prefix))
          return { ...result, status: 404, because: isHttp(target) ? undefined : rule.place };
        const path = withoutQuery(absolute.slice(prefix.length)).replace(/\/+/g, '/');
        // A rule is to blame only where it leads away from a file that is there.
        const leadsAway = hasFile(asked) && !path.toLowerCase().includes(asked.toLowerCase());
        result = { path, because: leadsAway ? rule.place : undefined };
      }
      if (isTrue(rule.attributes.stopProcessing)) break;
    }
    return result;
  }

  /** The longest extension counts, so that ".js.br" can have a type of its own. */
  function typeFor({ types }: IisSettings, path: string) {
    const name = posix.basename(path).toLowerCase();
    const extensions = [...name.matchAll(/\./g)].map(({ index }) => name.slice(index));
    return [...extensions, '.*', '*'].map((extension) => types.get(extension)).find(Boolean);
  }

  return async (request) => {
    const isInside = request.path.startsWith(prefix);
    const result: Rewritten = isInside ? rewritten(request) : { path: '', status: 404 };
    const path = isFolder(result.path) ? posix.join(result.path, 'index.html') : result.path;
    const own = config.settingsFor(path);
    const type = typeFor(own, path);
    const denied = own.deniedExtensions.get(posix.extname(path).toLowerCase());
    const onDisk = paths.get(path.toLowerCase());
    const file =
      !result.status && onDisk && type && !denied && !/\.config$/i.test(path)
        ? await fileIn(folder, onDisk)
        : undefined;
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    const status = result.status ?? (file ? (isRead ? 200 : 405) : 404);

    const settings: HeaderSettings = new Map(own.headers);
    if (status === 200 && type?.place) settings.set('content-type', { value: type.value, place: type.place });
    if (status === 200 && own.cacheControl?.value) {
      const value = [own.cacheControl.value, own.headers.get('cache-control')?.value].filter(Boolean).join(',');
      settings.set('cache-control', { value, place: own.cacheControl.place });
    }
    const defaults = { server: 'Microsoft-IIS/10.0', 'content-type': status === 200 ? type?.value : 'text/plain' };
    for (const rule of config.rewrite.outbound) {
      const response: Record<string, string | undefined> = {
        ...defaults,
        status: String(status),
        ...Object.fromEntries([...settings].map(([name, { value }]) => [name, value])),
      };
      const header = headerNamedBy(elementsAt(rule, 'match')[0]?.attributes.serverVariable ?? '');
      const preCondition = config.rewrite.preConditionOf(rule);
      const expand = applyRule(rule, response[header] ?? '', inputFor(request, path, response), preCondition);
      const value = elementsAt(rule, 'action')[0]?.attributes.value;
      if (expand && value !== undefined) settings.set(header, { value: expand(value), place: rule.place });
      if (expand && isTrue(rule.attributes.stopProcessing)) break;
    }
    const compresses = (sent: string) => own.compressed.some((each) => sent.startsWith(each.replace(/\*.*/, '')));
    // IIS says on its error page why it has refused a file that is there.
    const answer = await send(
      request,
      { ...result, status, file: status === 200 ? file : undefined, because: denied ?? result.because },
      { defaults, settings, compresses },
    );
    return onDisk && status === 404 && !result.status
      ? { ...answer, text: `HTTP Error ${type ? '404.7' : '404.3'} - Not Found` }
      : answer;
  };
}

const headerNamedBy = (variable: string): string =>
  variable
    .toLowerCase()
    .replace(/^response_/, '')
    .replaceAll('_', '-');
