import type { Access } from './access.js';
import type { Extension, WebViewEvidence } from './embedded.js';
import type { HostDraft, Hosting } from './hosting.js';
import type { Options, Settings } from './options.js';
import type { ServerEvidence } from './server.js';

/** `[name=]url`, `[name=]folder`, or one of those with options that hold for it alone. */
export type TargetInput = string | ({ target: string; name?: string } & Options);

/** What the user named. `named` is true if they gave it a name of their own. */
export type NamedLocation = { name: string; named: boolean } & ({ url: string } | { folder: string });
/** A site to check, with the settings that hold for it. */
export type Target = NamedLocation & { settings: Settings; draft?: HostDraft };

/** A target that can be visited: a folder has been given a server and a URL. */
export interface OpenTarget {
  name: string;
  url: string;
  folder?: string;
  hostPreset?: string;
  hosting?: Hosting;
  project?: string;
  webView?: WebViewEvidence;
  /** Set for a browser extension, which every session then loads. */
  extension?: Extension;
  /** The server that bootlens has started for it, as it is by now. */
  server?: () => ServerEvidence;
  proxyPaths?: string[];
  settings: Settings;
  access: Access;
  /** What the reader of the run should know about how it was opened. */
  notes?: string[];
  /** Behind a proxy: the real address, and the credentials that the proxy holds. */
  upstream?: string;
  secrets?: Access[];
}
