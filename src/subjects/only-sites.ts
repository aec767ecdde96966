import type { Target } from '../model/target.js';
import { BootlensError } from '../util/errors.js';
import { extensionIn } from './extension-manifest.js';

// The one place in which a command that needs a web server refuses a subject without one.

const refusal = (name: string, kind: string): BootlensError =>
  new BootlensError(`${name} is ${kind}, which no web server delivers. Only "check" and "measure" take one.`);

export type SiteTarget = Exclude<Target, { webView: string }>;

export function refuseWebView(target: Target): asserts target is SiteTarget {
  if ('webView' in target) throw refusal(target.name, 'a web view');
}

export async function refuseExtension(folder: string, name = folder): Promise<void> {
  if (await extensionIn(folder)) throw refusal(name, 'a browser extension');
}
