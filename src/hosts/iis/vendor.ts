import { existsSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import type { Vendor } from '../config/vendor.js';
import { iisHost } from './model.js';
import { readWebConfig } from './read.js';
import { webConfigSnippet, webConfigWriter } from './write.js';
import { WEB_CONFIG } from './xml.js';

/** The folder that IIS serves: the publish folder, where the web.config of a publish belongs, unless only wwwroot has one. */
function homeOf(top: string): string {
  const hasConfig = (folder: string) => ['web.config', 'Web.config'].some((name) => existsSync(join(folder, name)));
  return basename(top) === 'wwwroot' && hasConfig(dirname(top)) ? dirname(top) : top;
}

export const iisVendor: Vendor = {
  configNames: [WEB_CONFIG],
  // The site is the outermost folder with a web.config.
  placesOf: (_, folders) => folders.toReversed(),
  homeOf,
  model: async (site, _, fileNamed, remarks) => [
    await iisHost({ ...site, folder: homeOf(site.folder) }, readWebConfig(fileNamed(WEB_CONFIG), remarks)),
  ],
  writers({ top, root }) {
    const below = relative(homeOf(top), root).replaceAll(sep, '/');
    return { [WEB_CONFIG]: webConfigWriter(below && `${below}/`) };
  },
  snippet: webConfigSnippet,
};
