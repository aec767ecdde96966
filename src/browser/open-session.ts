import { ChromiumSession } from './chromium/session.js';
import type { BrowserSession, SessionSetup } from './session.js';

/** Starts the browser that the settings ask for. The caller closes it. */
export const openSession = (setup: SessionSetup): Promise<BrowserSession> => ChromiumSession.open(setup);
