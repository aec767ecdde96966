import { z } from 'zod';

const entrySchema = z.object({
  name: z.string(),
  virtualPath: z.string().optional(),
  hash: z.string().nullish(),
  /** Early .NET 10 wrote the hash under a key that its loader does not read. */
  integrity: z.string().nullish(),
  cache: z.string().optional(),
});
export type RawEntry = z.infer<typeof entrySchema>;

/** Up to .NET 9 a group maps names to hashes; from 10 it lists objects. */
export const groupSchema = z.union([
  z.array(entrySchema),
  z
    .record(z.string(), z.string().nullable())
    .transform((map) => Object.entries(map).map(([name, hash]): RawEntry => ({ name, hash }))),
]);

export const nestedGroupsSchema = z.record(z.string(), groupSchema);

export const rawManifestSchema = z.object({
  entryAssembly: z.string().nullish(),
  mainAssemblyName: z.string().nullish(),
  resources: z.record(z.string(), z.unknown()).optional(),
  /** The previews before 3.2 list their assemblies here, by name alone. */
  assemblies: z.array(z.string()).optional().catch(undefined),
  assemblyReferences: z.array(z.string()).optional().catch(undefined),
  cacheBootResources: z.boolean().nullish(),
  disableIntegrityCheck: z.boolean().nullish(),
  linkerEnabled: z.boolean().nullish(),
  debugBuild: z.boolean().nullish(),
  debugLevel: z.number().nullish(),
  icuDataMode: z.number().nullish(),
  applicationEnvironment: z.string().nullish(),
  config: z.array(z.string()).nullish(),
  appsettings: z.array(z.string().optional()).nullish(),
  // The next keys are those of mono-config.json, the manifest of .NET 7 without Blazor.
  assemblyRootFolder: z.string().nullish(),
  assets: z.array(entrySchema.extend({ behavior: z.string(), culture: z.string().nullish() })).optional(),
});
export type RawManifest = z.infer<typeof rawManifestSchema>;

export function parseShape<T>(schema: z.ZodType<T>, value: unknown, where: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const path = [where, ...(result.error.issues[0]?.path ?? []).map(String)].filter(Boolean).join('.');
  throw new Error(`${path ? `"${path}"` : 'it'} has a shape that bootlens does not know`);
}

const sizedGroupSchema = z.array(z.object({ payloadSize: z.number() })).min(1);

/** The release, told by the manifest's shape: no manifest states it. */
export function releaseOf(raw: RawManifest): string {
  const resources = raw.resources ?? {};
  if (raw.assets) return '7';
  if (!('runtime' in resources)) {
    if (sizedGroupSchema.safeParse(resources.coreAssembly).success) return '11';
    if (Array.isArray(resources.wasmNative) || Array.isArray(resources.assembly)) return '10';
    const scripts = Object.keys(resources.jsModuleRuntime ?? {}).join();
    if (/^dotnet\.runtime\.8\./.test(scripts)) return '8';
    return 'coreAssembly' in resources || 'fingerprinting' in resources ? '9' : '8';
  }
  const named = /(?:^|,)dotnet\.(3\.2|[5-7])\.\d/.exec(Object.keys(resources.runtime ?? {}).join())?.[1];
  if (named) return named;
  if ('runtimeAssets' in resources) return '7';
  if ('libraryInitializers' in resources) return '6';
  return typeof raw.icuDataMode === 'number' ? '5' : '3.2';
}
