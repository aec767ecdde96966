import { ChromiumSession } from './chromium/session.js';
import { ChromiumWebView } from './chromium/web-view/web-view.js';
import { isFirefox } from './firefox/find-firefox.js';
import { notInFirefox } from './firefox/refusals.js';
import type { BrowserSession, SessionSetup, WebViewSession, WebViewSetup } from './session.js';

/** Starts the browser that the settings ask for. The caller closes it. */
export async function openSession(setup: SessionSetup): Promise<BrowserSession> {
  const { browser } = setup.settings;
  if (!isFirefox(browser)) return ChromiumSession.open(setup);
  const { FirefoxSession } = await import('./firefox/session.js');
  return FirefoxSession.open(browser, setup);
}

/** Connects to the Blazor page of a web view. The caller closes the connection. */
export async function attachToWebView(setup: WebViewSetup): Promise<WebViewSession> {
  if (isFirefox(setup.settings.browser)) throw notInFirefox('A Hybrid app');
  return ChromiumWebView.attach(setup);
}
