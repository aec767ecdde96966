import { z } from 'zod';

/** A line of a host's config file. */
export const placeSchema = z.object({ file: z.string(), line: z.number() });
export type Place = z.infer<typeof placeSchema>;

const remarkSchema = placeSchema.extend({
  /** `rejected`: the host refuses the whole file. `ignored`: it drops this line. `not-modelled`: bootlens does not act on it. */
  kind: z.enum(['rejected', 'ignored', 'not-modelled']),
  text: z.string(),
  /** The paths that a rule which is not modelled bears on, in the host's own syntax and without a host name. */
  pattern: z.string().optional(),
});
export type Remark = z.infer<typeof remarkSchema>;

/** How bootlens served a folder. */
export const hostingSchema = z.object({
  /** No host was named, and the folder has no sign of one. */
  isDefault: z.boolean(),
  /** The host's config files that were read. */
  files: z.array(z.string()),
  remarks: z.array(remarkSchema),
});
export type Hosting = z.infer<typeof hostingSchema>;

/** In this response header a preset says which lines of the config shaped its answer, as "status=_redirects:3, …". */
export const CONFIG_HEADER = 'x-bootlens-config';

export interface ConfigFile {
  /** The name under which the host looks for it. */
  name: string;
  path: string;
  text: string;
  /** How it is saved, so that it can be written back alike. */
  encoding: 'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be' | 'latin1';
}

/** The paths that start with `prefix` and end with `suffix`. */
export interface Glob {
  prefix: string;
  suffix: string;
}

/** What a host's config has to know about an app. All paths start at the root of the origin. */
export interface AppLayout {
  base: string;
  /** These match the files with a fingerprint, in this build and the next, and no other. */
  fingerprinted: Glob[];
  /** The files that keep their name between builds. */
  stable: string[];
  /** The app is files alone: no server renders a page for it. */
  isStatic: boolean;
}

/** A config that is not on disk yet. */
export interface HostDraft {
  files?: ConfigFile[];
  /** A folder whose files are served as if they lay in the site. */
  overlay?: string;
  /** A web server is modelled as if it had the block for this app. */
  blockFor?: AppLayout;
  /** The origin of a real web server that serves the folder with that block, and answers in place of the model. */
  servedAt?: string;
}
