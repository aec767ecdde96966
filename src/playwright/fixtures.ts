import { test as base } from '@playwright/test';
import { renderHtml } from '../../reporters/html/report.js';
import { profileNamed } from '../config/profiles.js';
import { mergeOptions, settingsOf } from '../config/settings.js';
import { serve, type ServedFolder, type ServeOptions } from '../hosts/serve.js';
import type { Options } from '../model/options.js';
import type { Throttling } from '../model/throttling.js';
import type { TestVisitor } from './page-visit.js';
import { attachPart } from './parts.js';
import { FixtureVisitor } from './visitor.js';

/** For `use` in Playwright's config, or `test.use()`. */
export interface BootlensOptions {
  /** A profile's name, or bytes a second, milliseconds and a CPU slowdown. */
  throttling: string | Partial<Throttling> | undefined;
  /** Any option of `check`, such as `ready`, `browser` or `ignore`. */
  bootlensOptions: Options;
}

export interface BootlensFixtures {
  visitor: TestVisitor;
  /** Serves a published folder on loopback until the test ends. */
  host: (folder: string, options?: ServeOptions) => Promise<ServedFolder>;
}

export const test = base.extend<BootlensOptions & BootlensFixtures & { bootlensFolders: ServedFolder[] }>({
  throttling: [undefined, { option: true }],
  bootlensOptions: [{}, { option: true }],

  // Shared by `host` and `visitor`, so that a visit knows when it is to a folder, which has no back end.
  // eslint-disable-next-line no-empty-pattern
  bootlensFolders: [({}, use) => use([]), { box: true }],

  host: async ({ bootlensOptions, bootlensFolders: served }, use) => {
    await use(async (folder, options) => {
      const site = await serve(folder, { ...settingsOf(bootlensOptions), ...options });
      served.push(site);
      return site;
    });
    await Promise.all(served.map((site) => site.close()));
  },

  visitor: async (
    {
      baseURL,
      storageState,
      locale,
      httpCredentials,
      extraHTTPHeaders,
      ignoreHTTPSErrors,
      launchOptions,
      throttling,
      bootlensOptions,
      bootlensFolders,
    },
    use,
    info,
  ) => {
    const [credentials] = [httpCredentials ?? []].flat();
    const inherited: Options = {
      browser: launchOptions.executablePath,
      storageState,
      locale,
      headers: extraHTTPHeaders,
      insecure: ignoreHTTPSErrors,
      basicAuth: credentials && `${credentials.username}:${credentials.password}`,
    };
    const custom = typeof throttling === 'object' ? { custom: throttling } : undefined;
    const visitor = new FixtureVisitor({
      name: [info.project.name, info.title].filter(Boolean).join(': '),
      options: mergeOptions(inherited, bootlensOptions),
      baseURL,
      folders: bootlensFolders,
      origin: credentials?.origin,
      profile:
        throttling === undefined
          ? undefined
          : profileNamed(typeof throttling === 'string' ? throttling : 'custom', custom),
    });
    await use(visitor);

    const visits = await visitor.close();
    if (visits.length > 0)
      await info.attach('bootlens-visits', { contentType: 'application/json', body: JSON.stringify(visits) });
    const { latest } = visitor;
    if (latest) await attachPart(info, { run: latest });
    if (latest && info.status !== info.expectedStatus)
      await info.attach('bootlens-report', { contentType: 'text/html', body: renderHtml(latest) });
  },
});
