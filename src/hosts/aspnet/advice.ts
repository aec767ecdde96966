// ASP.NET Core serves files in three ways that must not be mixed, so each remedy first looks at which one the site has.
import { releaseHas, releaseLacks } from '../../dotnet/features.js';
import { isBinaryKind, withoutFingerprint } from '../../dotnet/names.js';
import { isServerRendered, pageFileOf } from '../../dotnet/project-files.js';
import { isServedByMapStaticAssets, lacksCompressedRoute, usesMapStaticAssets } from '../../dotnet/static-assets.js';
import { addressOf } from '../../model/evidence/files.js';
import type { Site } from '../../model/run.js';
import type { SiteFile } from '../../model/site.js';
import { firstFew } from '../../util/format.js';
import { unique } from '../../util/lists.js';
import { extensionOf, fileNameOf, pathBelow, pathOf } from '../../util/url.js';
import { BOOT_TYPES } from '../config/layout.js';
import type { KnownHost, Remedy, RemedyChooser } from '../config/remedy.js';
import { isIis } from '../iis/advice.js';
import { DONE_BY_STATIC_ASSETS } from './static-assets-advice.js';

const IN_PROGRAM = "in the server's Program.cs:";
const SWITCH_OVER =
  'call app.MapStaticAssets() in place of UseStaticFiles(), and remove any UseBlazorFrameworkFiles(), which fails beside it.';

const NO_CACHE =
  'var files = new StaticFileOptions { OnPrepareResponse = file => file.Context.Response.Headers.CacheControl = "no-cache" };';
const NO_CACHE_UNTYPED = NO_CACHE.replace('.CacheControl', '["Cache-Control"]');

/** Only files are compressed, since compressing a page that holds a secret can leak it. */
const COMPRESS_FILES = `// Before builder.Build():
builder.Services.AddResponseCompression(options => {
    options.EnableForHttps = true;
    options.MimeTypes = new[] { "text/css", "text/javascript", "application/javascript", "application/wasm", "application/octet-stream" };
});
// After it, before anything serves files:
app.UseResponseCompression();`;

const filesAt = ({ files }: Site, urls: string[]): SiteFile[] =>
  files.filter((file) => urls.includes(file.url) || urls.includes(addressOf(file)));

const canSwitchOver = ({ app }: Site): boolean => releaseHas(app, 'map-static-assets') && app.kind !== 'dotnet-wasm';

/** A Web App serves _framework by itself, an app without Blazor lacks the package, and from .NET 9 it may clash. */
const needsFrameworkFiles = (site: Site, files: SiteFile[]): boolean =>
  site.app.kind === 'blazor-wasm' &&
  releaseLacks(site.app, 'map-static-assets') &&
  files.some(({ kind, url }) => isBinaryKind(kind) && url.includes('/_framework/'));

const FRAMEWORK_FILES: Remedy = {
  how: `before UseStaticFiles() ${IN_PROGRAM}`,
  snippet: 'app.UseBlazorFrameworkFiles();',
};

const caching: RemedyChooser = ({ site, urls }) => {
  const files = filesAt(site, urls);
  const options = releaseLacks(site.app, 'typed-headers') ? NO_CACHE_UNTYPED : NO_CACHE;
  const fallback = isServerRendered(site.app) ? [] : ['app.MapFallbackToFile("index.html", files);'];
  const forAll = [options, 'app.UseStaticFiles(files);', ...fallback].join('\n');
  const forPage = fallback.length > 0 ? [options, ...fallback].join('\n') : undefined;
  if (!usesMapStaticAssets(site))
    return canSwitchOver(site)
      ? { how: `${SWITCH_OVER}${forPage ? ' The fallback page needs its own header:' : ''}`, snippet: forPage }
      : { how: `in place of the same calls ${IN_PROGRAM}`, snippet: forAll };
  const others = files.filter((file) => !isServedByMapStaticAssets(file));
  if (others.some(({ kind }) => kind !== 'page'))
    return {
      how: 'these files do not come from MapStaticAssets(), which sets such headers. Remove the UseStaticFiles() that answers before it, or set the header in its OnPrepareResponse.',
    };
  if (others.length === 0) return { how: DONE_BY_STATIC_ASSETS };
  return forPage
    ? { how: `MapStaticAssets() does not serve the fallback page. Change that call ${IN_PROGRAM}`, snippet: forPage }
    : { how: 'the server renders this page, so look for the attribute, middleware or proxy that sets its headers.' };
};

const types: RemedyChooser = ({ site, urls }) => {
  if (usesMapStaticAssets(site))
    return {
      how: 'MapStaticAssets() serves these files with the right types. So look for what answers before it or changes its answer: a proxy, a rule in web.config, or a middleware of the app.',
    };
  if (needsFrameworkFiles(site, filesAt(site, urls))) return FRAMEWORK_FILES;
  const mappings = unique(urls.map(extensionOf)).map(
    (extension) => `types.Mappings["${extension}"] = "${BOOT_TYPES[extension] ?? 'application/octet-stream'}";`,
  );
  return {
    how: `unless a proxy is the cause, give UseStaticFiles() these types ${IN_PROGRAM}`,
    snippet: [
      'var types = new Microsoft.AspNetCore.StaticFiles.FileExtensionContentTypeProvider();',
      ...mappings,
      'app.UseStaticFiles(new StaticFileOptions { ContentTypeProvider = types });',
    ].join('\n'),
  };
};

const fallback: RemedyChooser = ({ site: { app } }) => {
  if (app.kind === 'blazor-web')
    return {
      how: "a Blazor Web App has no fallback page: MapRazorComponents() maps each @page. Give it the page's assembly with AddAdditionalAssemblies(), and let any proxy pass the route.",
      alone: true,
    };
  return app.kind === 'blazor-server'
    ? { how: `put this last ${IN_PROGRAM}`, snippet: 'app.MapFallbackToPage("/_Host");', alone: true }
    : { how: `last ${IN_PROGRAM}`, snippet: 'app.MapFallbackToFile("index.html");' };
};

/** The SDK lists a package's file compressed at its plain route, and may leave that out at its fingerprinted one. */
function forUncompressedRoutes(site: Site, files: SiteFile[]): Remedy {
  const plainPaths = files.flatMap(({ url, answers }) => {
    const path = pathBelow(site.markup?.baseUrl ?? site.url, url) ?? pathOf(url);
    const plain = withoutFingerprint(path, answers[0]?.body?.hashes[0]);
    const isLinked = site.markup?.references.some((tag) => tag.url === url);
    return isLinked && plain !== path && path.startsWith('_content/') ? [`"${plain}"`] : [];
  });
  const listed = `the *.staticwebassets.endpoints.json of the publish lists no compressed form for the route of ${firstFew(files.map(({ url }) => fileNameOf(url)))}, so MapStaticAssets() has none to send.`;
  const remedy =
    plainPaths.length === files.length
      ? {
          how: `${listed} A library's file has one at its plain route: in ${pageFileOf(site.app)}, write ${plainPaths.join(' and ')} without @Assets[…]. A later visit then asks whether it has changed.`,
        }
      : { how: `${listed} Compress it on the way, ${IN_PROGRAM}`, snippet: COMPRESS_FILES };
  return { ...remedy, alone: true };
}

const compression: RemedyChooser = ({ site, urls }) => {
  const files = filesAt(site, urls);
  if (usesMapStaticAssets(site)) {
    const unlisted = files.filter((file) => lacksCompressedRoute(file, site.files));
    return unlisted.length > 0 ? forUncompressedRoutes(site, unlisted) : { how: DONE_BY_STATIC_ASSETS, alone: true };
  }
  if (canSwitchOver(site)) return { how: SWITCH_OVER };
  return needsFrameworkFiles(site, files) ? FRAMEWORK_FILES : { how: IN_PROGRAM, snippet: COMPRESS_FILES };
};

const remedies: KnownHost['remedies'] = {
  caching: {
    how: 'from .NET 9 use MapStaticAssets(). Set the header for the fallback page, and on earlier releases for all files, in OnPrepareResponse.',
    choose: caching,
  },
  types: {
    how: 'MapStaticAssets() has the right types. Without it, give UseStaticFiles() a ContentTypeProvider, or in a hosted app up to .NET 8 call UseBlazorFrameworkFiles().',
    choose: types,
  },
  fallback: {
    how: 'a hosted app ends with MapFallbackToFile(), and a Server app with MapFallbackToPage().',
    choose: fallback,
  },
  compression: {
    how: 'let MapStaticAssets() or UseBlazorFrameworkFiles(), never both, pick the precompressed files. UseResponseCompression() covers the rest.',
    choose: compression,
  },
  isolation: {
    how: `first ${IN_PROGRAM}`,
    snippet: `app.Use(async (context, next) => {
    context.Response.Headers["Cross-Origin-Opener-Policy"] = "same-origin";
    context.Response.Headers["Cross-Origin-Embedder-Policy"] = "require-corp";
    await next();
});`,
  },
};

export const aspnet: KnownHost = {
  label: 'ASP.NET Core',
  // Behind IIS the app serves its own files. Their ETag is then hex digits or a hash, where IIS's own has a colon.
  recognise: ({ server = '', etag = '' }) =>
    /kestrel/i.test(server) || (isIis(server) && /"([0-9a-f]{14,16}|[\w+/]{43}=)"/.test(etag)),
  remedies,
};
