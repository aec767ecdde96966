import type { ConfigFile, HostDraft } from '../../model/hosting.js';
import type { Run } from '../../model/run.js';

/** A config file as it is on disk, with no text if it does not exist, and as it should be. */
export interface Edit {
  before: ConfigFile;
  after: ConfigFile;
}

/** Checks the folder as its host would serve it under a draft. `when` names the run. */
export type CheckUnder = (draft: HostDraft, when: 'before' | 'after') => Promise<Run>;

/** What "fix" has worked out for one host. */
export interface Proposal {
  /** The check of the folder as it is, and that under the new config. */
  before: Run;
  after: Run;
  /** The changes that `after` was checked under, in the order in which they are safe to write. */
  edits: Edit[];
  /** With --write, the changes to the host's other files, which are left as they are. */
  unwritten: Edit[];
  /** For a web server without --write: what to put into its config. */
  block?: string;
  /** What the user should know, ending with what `after` was checked on. */
  remarks: string[];
}
