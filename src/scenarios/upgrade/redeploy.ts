import type { OpenTarget } from '../../model/target.js';

/** A deploy under test: one origin that serves the old build, and after deploy() the new one. */
export interface Redeploy {
  before: OpenTarget;
  after: OpenTarget;
  /** Both builds come from one server, or from the same imitation of one. */
  sameServer: boolean;
  deploy(): Promise<void>;
  close(): Promise<void>;
}
