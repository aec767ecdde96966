import { readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { decodeText } from '../../util/decode-text.js';
import { TargetError } from '../../util/errors.js';
import { groupBy } from '../../util/lists.js';
import { fileIn } from '../serving/folder.js';
import { accepts, type HostAnswer, type HostRequest } from '../serving/host.js';

const pairs = z.array(z.object({ Name: z.string(), Value: z.string() }));
const endpointsSchema = z.object({
  Endpoints: z.array(z.object({ Route: z.string(), AssetFile: z.string(), Selectors: pairs, ResponseHeaders: pairs })),
});

export type Endpoints = (request: HostRequest, path: string) => Promise<HostAnswer | undefined>;

/** The routes and headers that MapStaticAssets would serve, from the manifest that the publish wrote beside wwwroot. */
export async function readEndpoints(root: string): Promise<Endpoints> {
  const folder = dirname(root);
  const names = (await readdir(folder)).filter((name) => name.endsWith('.staticwebassets.endpoints.json'));
  if (names.length === 0)
    throw new TargetError(
      `--host static-assets needs the *.staticwebassets.endpoints.json that .NET 9 and later publish beside wwwroot; ${folder} has none.`,
    );
  const lists = await Promise.all(
    names.map(async (name) => {
      const text = decodeText(await readFile(join(folder, name)));
      try {
        return endpointsSchema.parse(JSON.parse(text)).Endpoints;
      } catch {
        throw new TargetError(`${join(folder, name)} is not a list of endpoints that bootlens can read.`);
      }
    }),
  );
  const byRoute = groupBy(lists.flat(), ({ Route }) => Route);

  return async (request, path) => {
    for (const encoding of [...['br', 'gzip'].filter((name) => accepts(request, name)), undefined]) {
      const endpoint = byRoute.get(path)?.find(({ Selectors }) => Selectors[0]?.Value === encoding);
      const file = endpoint && (await fileIn(root, endpoint.AssetFile));
      if (!endpoint || !file) continue;
      const headers = [...groupBy(endpoint.ResponseHeaders, ({ Name }) => Name.toLowerCase())].map(
        ([name, [first]]) => [name, first.Value] as const,
      );
      return { file, status: 200, headers: Object.fromEntries(headers) };
    }
    return undefined;
  };
}
