import { readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { parse } from 'jsonc-parser';
import { z } from 'zod';
import type { Extension } from '../model/embedded.js';
import { limits } from '../model/limits.js';
import { decodeText } from '../util/decode-text.js';
import { uniqueBy } from '../util/lists.js';

const text = z.string().optional().catch(undefined);
const part = <Shape extends z.ZodRawShape>(shape: Shape) => z.object(shape).optional().catch(undefined);

// It is the browser that judges a manifest, so whatever does not fit here is only left out.
const manifestSchema = part({
  action: part({ default_popup: text }),
  options_page: text,
  options_ui: part({ page: text }),
  side_panel: part({ default_path: text }),
  chrome_url_overrides: z.record(z.string(), text).optional().catch(undefined),
  background: part({ service_worker: text }),
  content_security_policy: part({ extension_pages: text }),
});

/** What a manifest.json says. Undefined for that of a PWA, which has no manifest_version. */
export function readExtensionManifest(bytes: Uint8Array): Omit<Extension, 'folder'> | undefined {
  const json = decodeText(bytes.subarray(0, limits.extensionManifestBytes));
  if (!/"manifest_version"\s*:/.test(json)) return undefined;
  let manifest: z.infer<typeof manifestSchema>;
  try {
    manifest = manifestSchema.parse(parse(json));
  } catch {
    // The parser runs out of stack on endless nesting, which the browser refuses too.
  }
  const named = {
    popup: manifest?.action?.default_popup,
    options: manifest?.options_ui?.page ?? manifest?.options_page,
    'side panel': manifest?.side_panel?.default_path,
    ...manifest?.chrome_url_overrides,
  };
  const pages = Object.entries(named).flatMap(([role, path]) => (path ? { role, path: path.replace(/^\/+/, '') } : []));
  return {
    policy: manifest?.content_security_policy?.extension_pages,
    pages: uniqueBy(pages, ({ path }) => path),
    worker: manifest?.background?.service_worker,
  };
}

/** The extension in a folder, or in the part of a publish folder that holds it. */
export async function extensionIn(given: string): Promise<Extension | undefined> {
  for (const folder of [given, join(given, 'browserextension'), join(given, 'wwwroot')]) {
    const name = (await readdir(folder).catch(() => [])).find((each) => each.toLowerCase() === 'manifest.json');
    const bytes = name && (await readFile(join(folder, name)).catch(() => undefined));
    const manifest = bytes && readExtensionManifest(bytes);
    if (manifest) return { folder: resolve(folder), ...manifest };
  }
  return undefined;
}
