import type { Access } from '../model/access.js';
import { redactText } from '../model/evidence/redact.js';
import type { Controls, WorkControls } from '../model/progress.js';
import type { Run, SweptSite } from '../model/run.js';
import { lackOfRoom } from '../system/profile-folder.js';
import { plural } from '../util/format.js';
import type { Purpose, Session, SessionSetup } from './session.js';
import { SignInStore } from './sign-in/store.js';
import { type CollectOptions, collectSite, type Visited } from './site/collect-site.js';
import type { SubjectPage, Visitable } from './subject.js';

/** What all gathering for one run shares: its progress, its notes and its browser sessions. */
export class Gatherer {
  readonly controls: WorkControls;
  readonly signIns: SignInStore;
  protected readonly notes = new Set<string>();
  protected readonly closing: Promise<void>[] = [];
  protected fullDisk: Run['problems'][number] | undefined;
  protected browser: string | null = null;
  private readonly accesses = new Set<Access>();
  private readonly files = new Set<string>();

  constructor(
    protected readonly purpose: Purpose,
    controls: Controls,
  ) {
    this.signIns = SignInStore.forRun();
    this.controls = { ...controls, onNote: (text) => this.note(text) };
  }

  /** A step, a note or an error may quote an address or a page. */
  protected redacted(text: string): string {
    return redactText(text, [...this.accesses]);
  }

  /** Keeps the secrets of an access out of what the run says from now on. */
  hide(access: Access): void {
    this.accesses.add(access);
  }

  step(target: string, step: string, remainingMs?: number): void {
    this.controls.signal?.throwIfAborted();
    this.controls.onProgress?.({ target, step: this.redacted(step), remainingMs });
  }

  note(text: string): void {
    this.notes.add(text);
  }

  /** Hands a file to the caller, and gives its name; undefined if the caller takes none. */
  attach(wanted: string, content: string): string | undefined {
    const safe = wanted.replace(/[^\w.-]+/g, '-');
    const name = this.files.has(safe) ? `${this.files.size}-${safe}` : safe;
    this.files.add(name);
    this.controls.onFile?.({ name, content });
    return this.controls.onFile && name;
  }

  private waitingLogOf(target: string): SessionSetup['onWaiting'] {
    const { onWaiting } = this.controls;
    return (
      onWaiting &&
      ((visit, waitingFor) =>
        onWaiting({ target, visit: this.redacted(visit), waitingFor: waitingFor.map((each) => this.redacted(each)) }))
    );
  }

  /** Starts a browser with a fresh profile. The caller closes it. */
  async openSession({ name, settings, access, portal, experiment, openSession }: Visitable): Promise<Session> {
    this.hide(access);
    await Promise.all(this.closing);
    const [onWaiting, { onNote, onProgress, signal }] = [this.waitingLogOf(name), this.controls];
    // A browser keeps the session that it started with, also if a later sign-in gives the target another.
    const session = await openSession({
      purpose: this.purpose,
      settings,
      access: { ...access },
      portal,
      experiment,
      onWaiting,
      onStep: (step) => onProgress?.({ target: name, step }),
      signal,
      onNote,
    });
    this.browser = session.version;
    for (const note of session.notes) this.note(note);
    return session;
  }

  /** Lends a browser with a fresh profile, and removes both whatever happens. With `goOn`, the run goes on while they are removed. */
  async withSession<T>(target: Visitable, use: (session: Session) => Promise<T>, { goOn = false } = {}): Promise<T> {
    const session = await this.openSession(target);
    return use(session).finally(async () => {
      for (const note of session.notes) this.note(note);
      const lack = await lackOfRoom();
      if (lack)
        this.fullDisk ??= { target: target.name, message: `${lack} The site may not be to blame for what failed.` };
      const closed = session.close();
      this.closing.push(closed);
      // A failure is heard of where all closings are awaited.
      if (goOn) closed.catch(() => undefined);
      else await closed;
    });
  }

  /** Collects the target's evidence from its visits, and reports the sweep as a step. */
  collect(
    target: SubjectPage,
    visited: Visited,
    options: Pick<CollectOptions, 'sweep' | 'published' | 'trustsVisit'> = {},
  ): Promise<SweptSite> {
    this.hide(target.access);
    for (const note of target.notes ?? []) this.note(note);
    const onSweep = (files: number) => this.step(target.name, `sweep of ${plural(files, 'file')}`);
    return collectSite(target, visited, { ...options, signal: this.controls.signal, onSweep });
  }
}
