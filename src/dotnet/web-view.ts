// What marks Blazor Hybrid, whose .NET code runs in the app's own process and talks to the page through messages.
import type { InteropFailure, Message } from '../model/visit.js';
import { firstLine } from '../util/format.js';
import { fileNameOf } from '../util/url.js';

/** The origins that BlazorWebView makes up for its files. */
export const isVirtualOrigin = (url: string): boolean => /^https:\/\/0\.0\.0\.[01]\//.test(url);

export const isWebViewScript = (url: string): boolean => /^blazor\.webview(\.[\w-]+)?\.js$/i.test(fileNameOf(url));

/** The list of a Hybrid app's initializers. */
export const isModuleList = (url: string): boolean => fileNameOf(url) === 'blazor.modules.json';

/** The script logs an exception of the app's process as its message and stack, with no word of its own. */
export const isWebViewException = ({ kind, url = '' }: Pick<Message, 'kind' | 'url'>): boolean =>
  kind === 'console-error' && isWebViewScript(url);

/** The call of a missing JavaScript function that an exception tells of. */
export function failedCallIn(exception: string): InteropFailure | undefined {
  const name = /^Could not find '([^']+)'/.exec(exception)?.[1];
  return name === undefined ? undefined : { direction: 'to-js', name, text: firstLine(exception) };
}

/** WebView2 drops what a user's account can set when the app runs with more rights than that account. */
export const WHEN_ELEVATED = `From WebView2 150, an app that runs as administrator, as on GitHub's Windows runners, ignores that variable. There, set the machine's policy, start the app yourself, and use --attach 9222:
    reg add HKLM\\Software\\Policies\\Microsoft\\Edge\\WebView2\\AdditionalBrowserArguments /v <MyApp.exe> /d --remote-debugging-port=9222
    Or let the app pass that switch in CoreWebView2EnvironmentOptions.AdditionalBrowserArguments.`;
