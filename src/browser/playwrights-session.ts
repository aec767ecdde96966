// Playwright has no switches for these, so they reach inside. If a later one is built otherwise, nothing happens.
import type { Page } from '@playwright/test';
import { attempt } from './wait.js';

interface Internals {
  _connection?: {
    toImpl?: (page: Page) => {
      delegate?: { _mainFrameSession?: { _client?: { send?: (method: string, params?: object) => Promise<unknown> } } };
    };
  };
}

async function sendAsPlaywright(page: Page, method: string, params?: object): Promise<void> {
  const send = async () =>
    (page as Internals)._connection?.toImpl?.(page).delegate?._mainFrameSession?._client?.send?.(method, params);
  await attempt(1000, send());
}

/** Playwright records each page's network too, and a second recorder slows a cold boot by a tenth or more. */
export const stopPlaywrightsRecorder = (page: Page): Promise<void> => sendAsPlaywright(page, 'Network.disable');

/** Playwright attaches to a page's service worker only to leave at once, which in Chromium 147 lifts its conditions. */
export const keepPlaywrightOffServiceWorkers = (page: Page): Promise<void> =>
  sendAsPlaywright(page, 'Target.setAutoAttach', {
    autoAttach: true,
    waitForDebuggerOnStart: true,
    flatten: true,
    filter: [...['service_worker', 'browser', 'tab'].map((type) => ({ type, exclude: true })), {}],
  });
