import { ChromiumSession } from './chromium/session.js';
import { ChromiumWebView } from './chromium/web-view/web-view.js';
import type { BrowserSession, SessionSetup, WebViewSession, WebViewSetup } from './session.js';

/** Starts the browser that the settings ask for. The caller closes it. */
export const openSession = (setup: SessionSetup): Promise<BrowserSession> => ChromiumSession.open(setup);

/** Connects to the Blazor page of a web view. The caller closes the connection. */
export const attachToWebView = (setup: WebViewSetup): Promise<WebViewSession> => ChromiumWebView.attach(setup);
