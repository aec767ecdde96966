import type { Page } from '@playwright/test';
import { attempt } from './wait.js';

interface Internals {
  _connection?: {
    toImpl?: (page: Page) => {
      delegate?: { _mainFrameSession?: { _client?: { send?: (method: string) => Promise<unknown> } } };
    };
  };
}

/**
 * Playwright records each page's network too, and a second recorder slows a cold boot by a tenth or more. It has no
 * switch for that, so this reaches inside. If a later Playwright is built otherwise, nothing happens, and only speed is lost.
 */
export async function stopPlaywrightsRecorder(page: Page): Promise<void> {
  const stop = async () =>
    (page as Internals)._connection?.toImpl?.(page).delegate?._mainFrameSession?._client?.send?.('Network.disable');
  await attempt(1000, stop());
}
