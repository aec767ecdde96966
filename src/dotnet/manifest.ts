import { z } from 'zod';
import { limits } from '../model/limits.js';
import type { Claim, DeclaredFile, FileKind, Manifest } from '../model/site.js';
import { uniqueBy } from '../util/lists.js';
import { isFileUrl, pathBelow, resolveUrl } from '../util/url.js';
import { fingerprintClaim } from './hashes.js';
import {
  groupSchema,
  nestedGroupsSchema,
  parseShape,
  type RawEntry,
  type RawManifest,
  rawManifestSchema,
  releaseOf,
} from './manifest-shape.js';
import { isBinaryKind, kindByName, plainRuntimeName, runtimeFingerprint, withoutFingerprint } from './names.js';
import { overLimit } from './over-limit.js';

export interface ManifestContents {
  manifest: Manifest;
  files: DeclaredFile[];
}

export interface ManifestPlace {
  url: string;
  /** The document's base URL. */
  baseUrl: string;
  /** The URL of `dotnet.js`, where the page loaded one: from .NET 8 names are relative to it. */
  dotnetUrl?: string;
}

interface Listed extends RawEntry {
  kind: FileKind;
  need: DeclaredFile['need'];
  /** Relative to the document's base, not to the framework folder. */
  atBase?: boolean;
  folder?: string;
}

type Meaning = Pick<Listed, 'need' | 'atBase'> & { kind?: FileKind };

const groups: Record<string, Meaning> = {
  coreAssembly: { kind: 'assembly', need: 'boot' },
  assembly: { kind: 'assembly', need: 'boot' },
  lazyAssembly: { kind: 'assembly', need: 'on-demand' },
  corePdb: { kind: 'pdb', need: 'boot' },
  pdb: { kind: 'pdb', need: 'boot' },
  runtime: { need: 'boot' },
  wasmNative: { kind: 'native', need: 'boot' },
  wasmSymbols: { kind: 'other', need: 'boot' },
  icu: { kind: 'icu', need: 'on-demand' },
  jsModuleNative: { kind: 'runtime-script', need: 'boot' },
  jsModuleRuntime: { kind: 'runtime-script', need: 'boot' },
  jsModuleWorker: { kind: 'runtime-script', need: 'on-demand' },
  jsModuleGlobalization: { kind: 'runtime-script', need: 'on-demand' },
  jsModuleDiagnostics: { kind: 'runtime-script', need: 'boot' },
  libraryInitializers: { kind: 'initializer', need: 'boot', atBase: true },
  modulesAfterConfigLoaded: { kind: 'initializer', need: 'boot' },
  modulesAfterRuntimeReady: { kind: 'initializer', need: 'boot' },
};

const monoBehaviors: Record<string, Meaning> = {
  assembly: { kind: 'assembly', need: 'boot' },
  pdb: { kind: 'pdb', need: 'boot' },
  resource: { kind: 'satellite', need: 'boot' },
  dotnetwasm: { kind: 'native', need: 'boot' },
  icu: { kind: 'icu', need: 'boot' },
  vfs: { kind: 'data', need: 'boot' },
};

function listMonoAssets(raw: RawManifest): Listed[] {
  return (raw.assets ?? []).map((asset) => {
    const { kind = kindByName(asset.name), need } = monoBehaviors[asset.behavior] ?? { need: 'optional' };
    const managed = ['assembly', 'pdb', 'satellite'].includes(kind) ? raw.assemblyRootFolder : '';
    return {
      ...asset,
      kind,
      need,
      folder: [managed, asset.culture]
        .filter(Boolean)
        .map((part) => `${part}/`)
        .join(''),
    };
  });
}

function listResources(raw: RawManifest, release: number): Listed[] {
  const resources = raw.resources ?? {};
  const nested = (key: string) =>
    Object.entries(parseShape(nestedGroupsSchema, resources[key] ?? {}, `resources.${key}`));
  const flat = (key: string) => parseShape(groupSchema, resources[key] ?? [], `resources.${key}`);
  const listed: Listed[] = [];
  for (const [key, meaning] of Object.entries(groups)) {
    for (const entry of flat(key)) {
      const kind = entry.name.endsWith('.pdb') ? 'pdb' : (meaning.kind ?? kindByName(entry.name));
      const unused = kind === 'pdb' && release >= 8 && !raw.debugLevel;
      const need = unused ? 'optional' : kind === 'icu' ? 'on-demand' : meaning.need;
      const folder = release > 3.2 ? '' : key === 'runtime' ? 'wasm/' : '_bin/';
      listed.push({ ...entry, ...meaning, kind, need, folder });
    }
  }
  for (const [culture, entries] of nested('satelliteResources')) {
    const folder = release >= 8 ? `${culture}/` : release > 3.2 ? '' : '_bin/';
    listed.push(...entries.map((entry): Listed => ({ ...entry, kind: 'satellite', need: 'on-demand', folder })));
  }
  for (const key of ['vfs', 'coreVfs']) {
    const entries = Array.isArray(resources[key]) ? flat(key) : nested(key).flatMap(([, group]) => group);
    listed.push(...entries.map((entry): Listed => ({ ...entry, virtualPath: undefined, kind: 'data', need: 'boot' })));
  }
  for (const entry of nested('extensions').flatMap(([, group]) => group)) {
    listed.push({ ...entry, kind: 'extension', need: 'on-demand', atBase: true });
  }
  for (const name of [...(raw.config ?? []), ...(raw.appsettings ?? [])]) {
    if (name === undefined) continue;
    const need = /(^|\/)appsettings\.json$/.test(name) ? 'boot' : 'optional';
    listed.push({ name, kind: 'settings', need, atBase: !name.startsWith('../') });
  }
  return listed;
}

function describe(raw: RawManifest, release: string, listed: Listed[], place: ManifestPlace): Manifest {
  const major = Number(release);
  const blazorUpTo7 = major < 8 && !raw.assets;
  const binaries = listed.filter(({ kind }) => isBinaryKind(kind));
  const switchedOff = blazorUpTo7 ? !raw.cacheBootResources : raw.disableIntegrityCheck;
  const early = binaries.some((entry) => entry.integrity) && !binaries.some((entry) => entry.hash);
  const bootCache = major >= 10 || raw.assets ? 'http-cache' : raw.cacheBootResources ? 'cache-storage' : 'off';
  const base = new URL(place.baseUrl);
  return {
    status: 'read',
    url: place.url,
    release,
    mainAssembly: (raw.mainAssemblyName ?? raw.entryAssembly)?.replace(/\.dll$/, '') ?? null,
    bootCache,
    cacheName:
      bootCache === 'cache-storage'
        ? `${blazorUpTo7 ? 'blazor' : 'dotnet'}-resources-${base.pathname}${base.search}`
        : null,
    unenforced: switchedOff ? 'switched-off' : early ? 'early-manifest' : null,
    environment: raw.applicationEnvironment ?? null,
    trimmed: !!raw.linkerEnabled,
    debugBuild: !!(raw.debugBuild ?? raw.debugLevel),
    threads: listed.some(({ name }) => name.startsWith('dotnet.native.worker')),
  };
}

function claimsOf(entry: Listed, manifest: Manifest, blazorUpTo7: boolean): Claim[] {
  const hash = entry.hash || entry.integrity;
  // Scripts are imported, which the loader can't check; Blazor up to 7 checks the runtime's through an element.
  const checked = isBinaryKind(entry.kind) || (entry.kind === 'runtime-script' && blazorUpTo7);
  if (hash) return [{ by: 'manifest', hash, enforced: checked && !!entry.hash && !manifest.unenforced }];
  const fingerprint = Number(manifest.release) >= 9 ? runtimeFingerprint(entry.name) : undefined;
  return fingerprint ? [{ by: 'fingerprint', hash: fingerprintClaim(fingerprint), enforced: false }] : [];
}

export const FROM_A_PREVIEW = 'it is that of a preview of Blazor from before 3.2';

/** Reads the boot manifest of any release into one form. Throws, with the reason, on a shape it does not know. */
export function readManifest(value: unknown, place: ManifestPlace): ManifestContents {
  const raw = parseShape(rawManifestSchema, value, '');
  const release = releaseOf(raw);
  const listed = raw.assets ? listMonoAssets(raw) : listResources(raw, Number(release));
  if (!listed.some(({ kind }) => kind === 'assembly'))
    throw new Error(
      (raw.assemblies ?? raw.assemblyReferences)
        ? FROM_A_PREVIEW
        : 'it lists no assembly in a form that bootlens knows',
    );
  if (listed.length > limits.files) throw overLimit(`it lists more than ${limits.files} files`);

  const manifest = describe(raw, release, listed, place);
  const blazorUpTo7 = Number(release) < 8 && !raw.assets;
  const framework = blazorUpTo7 ? new URL('_framework/', place.baseUrl).href : (place.dotnetUrl ?? place.url);
  const logicalNames = parseShape(
    z.record(z.string(), z.string()),
    raw.resources?.fingerprinting ?? {},
    'resources.fingerprinting',
  );

  const files = listed.flatMap((entry): DeclaredFile[] => {
    const locate = (name: string) => resolveUrl((entry.folder ?? '') + name, entry.atBase ? place.baseUrl : framework);
    const url = locate(entry.name);
    if (!url || !isFileUrl(url)) return [];
    const derived = entry.kind === 'initializer' ? withoutFingerprint(entry.name) : plainRuntimeName(entry.name);
    const logical = (Object.hasOwn(logicalNames, entry.name) ? logicalNames[entry.name] : entry.virtualPath) ?? derived;
    const plain = entry.name.replace(/[^/]+$/, () => logical.split('/').pop() ?? logical);
    const plainUrl = locate(plain) ?? url;
    return [
      {
        url,
        name: pathBelow(place.baseUrl, plainUrl) ?? `_framework/${entry.folder ?? ''}${plain}`,
        kind: entry.kind,
        need: entry.need,
        claims: claimsOf(entry, manifest, blazorUpTo7),
        versioned: plainUrl !== url,
        ...(entry.cache === 'force-cache' && { forceCache: true }),
      },
    ];
  });
  return { manifest, files: uniqueBy(files, ({ url }) => url) };
}
