import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { readJsonFile, readTextFile } from '../../system/json-file.js';
import { unique } from '../../util/lists.js';

const frameworksSchema = z.array(z.object({ name: z.string() })).optional();
const runtimeConfigSchema = z.object({
  runtimeOptions: z.object({
    framework: z.object({ name: z.string() }).optional(),
    frameworks: frameworksSchema,
    includedFrameworks: frameworksSchema,
  }),
});
const endpointsSchema = z.object({ Kestrel: z.object({ Endpoints: z.record(z.string(), z.unknown()) }) });

/** An ASP.NET Core app in a publish folder. */
export interface PublishedApp {
  folder: string;
  /** The program and its first arguments. */
  run: string[];
  /** The names of the endpoints in its settings, which overrule any address that it is given. */
  endpoints: string[];
}

/** A file that can't be read tells nothing here. If it matters, the app itself says so as it starts. */
function parsedIfAny<T>(schema: z.ZodType<T>, path: string): T | undefined {
  try {
    return schema.parse(readJsonFile(path, 'file'));
  } catch {
    return undefined;
  }
}

function commandFor(folder: string, name: string, files: string[]): string[] | undefined {
  const options = parsedIfAny(runtimeConfigSchema, join(folder, `${name}.runtimeconfig.json`))?.runtimeOptions;
  const hasAspNet = (frameworks: ({ name: string } | undefined)[] = []) =>
    frameworks.some((each) => each?.name === 'Microsoft.AspNetCore.App');
  if (hasAspNet([options?.framework, ...(options?.frameworks ?? [])]))
    return files.includes(`${name}.dll`) ? ['dotnet', join(folder, `${name}.dll`)] : undefined;
  // A single file holds its runtimeconfig.json, so there is none beside it.
  if (options && !hasAspNet(options.includedFrameworks)) return undefined;
  const program = [name, `${name}.exe`].find((each) => files.includes(each));
  return program === undefined ? undefined : [join(folder, program)];
}

/** The server app in a folder, whether framework-dependent, self-contained or a single file. */
export async function publishedAppIn(given: string): Promise<PublishedApp | undefined> {
  const folder = resolve(given);
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const files = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
  const webConfig = files.includes('web.config') ? readTextFile(join(folder, 'web.config'), 'file') : '';
  // A referenced web project leaves its runtimeconfig.json too. The app itself is the one that web.config starts.
  const names = [
    /<aspNetCore[^>]*?\.\\([^"\\]+?)(?:\.dll|\.exe)?"/.exec(webConfig)?.[1],
    ...['.staticwebassets.endpoints.json', '.runtimeconfig.json'].flatMap((ending) =>
      files.filter((name) => name.endsWith(ending)).map((name) => name.slice(0, -ending.length)),
    ),
  ];
  const run = names.map((name) => name && commandFor(folder, name, files)).find(Boolean);
  const endpoints = (environment: string) =>
    Object.keys(parsedIfAny(endpointsSchema, join(folder, environment))?.Kestrel.Endpoints ?? {});
  return run
    ? {
        folder,
        run,
        endpoints: unique(
          files.filter((name) => /^appsettings(\.(?!Development).+)?\.json$/.test(name)).flatMap(endpoints),
        ),
      }
    : undefined;
}
