import type { OpenTarget } from './target.js';

/** One origin that shows the old build, and after deploy() the new one. */
export interface Stage {
  before: OpenTarget;
  after: OpenTarget;
  /** Both builds come from one server, or from the same imitation of one. */
  sameServer: boolean;
  deploy(): Promise<void>;
  close(): Promise<void>;
}
