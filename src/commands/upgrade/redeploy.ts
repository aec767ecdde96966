import type { SubjectPage } from '../../gather/subject.js';

/** A deploy under test: one origin that serves the old build, and after deploy() the new one. */
export interface Redeploy {
  before: SubjectPage;
  after: SubjectPage;
  /** Both builds come from one server, or from the same imitation of one. */
  sameServer: boolean;
  deploy(): Promise<void>;
  close(): Promise<void>;
}
