// Playwright's public API can open a further DevTools session, but can't configure the one that Playwright itself uses.
// This file does that through private fields, and says so if a Playwright version no longer has them.
import type { Page } from '@playwright/test';
import { BootlensError } from '../../util/errors.js';
import { attempt } from '../../util/wait.js';

interface Internals {
  _connection?: {
    toImpl?: (page: Page) =>
      | {
          delegate?: {
            _mainFrameSession?: { _client?: { send?: (method: string, params?: object) => Promise<unknown> } };
          };
        }
      | undefined;
  };
}

const CHANGED = 'This version of @playwright/test has changed internals that bootlens relies on';
const WHAT_TO_DO = 'Install @playwright/test 1.66, or update bootlens.';

export const RECORDED_TWICE = `${CHANGED}, so it recorded the network too, and cold boots are about 15% slower than they should be. ${WHAT_TO_DO}`;

/** Gives false if Playwright's session can't be found. */
async function sendAsPlaywright(page: Page, method: string, params?: object): Promise<boolean> {
  const client = (page as Internals)._connection?.toImpl?.(page)?.delegate?._mainFrameSession?._client;
  if (typeof client?.send !== 'function') return false;
  await attempt(1000, client.send(method, params));
  return true;
}

/** Playwright records each page's network too, and a second recorder slows a cold boot by a tenth or more. */
export const stopPlaywrightsRecorder = (page: Page): Promise<boolean> => sendAsPlaywright(page, 'Network.disable');

/** The oldest Chromium that was seen to keep a worker's throttling when a DevTools session leaves it. */
const KEEPS_CONDITIONS_FROM = 156;

/** Playwright attaches to a page's service worker and leaves at once. In Chromium 147 that ends the worker's throttling. */
export async function keepPlaywrightOffServiceWorkers(page: Page, browser: string): Promise<void> {
  if (Number(/\d+/.exec(browser)?.[0]) >= KEEPS_CONDITIONS_FROM) return;
  const sent = await sendAsPlaywright(page, 'Target.setAutoAttach', {
    autoAttach: true,
    waitForDebuggerOnStart: true,
    flatten: true,
    filter: [...['service_worker', 'browser', 'tab'].map((type) => ({ type, exclude: true })), {}],
  });
  if (!sent) throw new BootlensError(`${CHANGED} for throttled and offline visits. ${WHAT_TO_DO}`);
}
