import type { HostDraft } from './hosting.js';
import type { Options, Settings } from './options.js';

/** `[name=]url`, `[name=]folder`, or one of those with options that hold for it alone. */
export type TargetInput = string | ({ target: string; name?: string } & Options);

/** What the user named. `named` is true if they gave it a name. `webView` is a debugging address or a program. */
export type NamedLocation = { name: string; named: boolean } & (
  { url: string } | { folder: string } | { webView: string }
);
/** A site to check, with the settings that hold for it. */
export type Target = NamedLocation & { settings: Settings; draft?: HostDraft };
