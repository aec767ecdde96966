// Fixtures for the app in fixtures/apps/team and its back end.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { titlesOf as allTitlesOf } from '../fixtures/recorded-runs.js';
import { startApi, teamSettings, withTeamSettings } from '../fixtures/team-api.js';
import { test as base } from './harness.js';

export const ORDERS = /^(api\/)?orders$/;

/** The findings on the boot and the API, without those on how the test's server caches and compresses. */
export const titlesOf = ({ run }) => allTitlesOf(run).filter((title) => / (api|boot|upgrade)\//.test(title));

/** Replaces a published file, and removes its compressed forms, which would still hold the old content. */
export function overwrite(root, name, content) {
  writeFileSync(join(root, name), content);
  for (const suffix of ['.br', '.gz']) rmSync(join(root, name + suffix), { force: true });
}

export const test = base.extend({
  api: async ({}, use) => {
    base.skip(!hasSdk, NO_SDK);
    const started = [];
    await use(async (faults) => (started.push(await startApi(faults)), started.at(-1)));
    await Promise.all(started.map((each) => each.close()));
  },

  /** The app on one server, and its back end on another. */
  deployed: async ({ site, api }, use) => {
    await use(async ({ release = 10, faults = [], settings = {}, siteFaults = [] } = {}) => {
      const backEnd = await api(faults);
      const server = await site(await builtApp('team', release), [
        withTeamSettings(backEnd.url, settings),
        ...siteFaults,
      ]);
      return { ...server, api: backEnd };
    });
  },

  /** A copy of its publish folder, whose settings name the back end at `url`. Gives its wwwroot. */
  published: async ({ copy, api }, use) => {
    const signIn = await api();
    await use(async (url, settings = {}, { release = 10, name = 'publish' } = {}) => {
      const root = await copy(await builtApp('team', release), name);
      overwrite(root, 'appsettings.json', teamSettings(url, { SignIn: { Authority: signIn.url }, ...settings }));
      return root;
    });
  },
});
