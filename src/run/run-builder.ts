import { attachToWebView, openSession } from '../browser/open-session.js';
import { lackOfRoom } from '../browser/profile-folder.js';
import type { BrowserSession, SessionSetup, WebViewSession, WebViewSetup } from '../browser/session.js';
import { type CollectOptions, collectSite, type Visited } from '../collect/collect-site.js';
import { redactText } from '../evidence/redact.js';
import type { Access } from '../model/access.js';
import type { Policy } from '../model/options.js';
import type { Controls, WorkControls } from '../model/progress.js';
import { type Run, SCHEMA_VERSION, type Site } from '../model/run.js';
import type { OpenTarget, Target } from '../model/target.js';
import { BootlensError, messageOf, TargetError } from '../util/errors.js';
import { firstLine, plural } from '../util/format.js';
import { assemble, type Entry, verdictOf } from './assemble.js';
import { environmentHere } from './environment.js';
import { InterruptedError, NothingCheckedError } from './errors.js';

/** What all scenarios share: progress, browser sessions, and the run that grows as they go. */
export class RunBuilder {
  readonly controls: WorkControls;
  private readonly accesses = new Set<Access>();
  private readonly started = new Date();
  private readonly entries: Entry[] = [];
  private readonly unfinished = new Map<string, () => Entry>();
  private readonly problems: Run['problems'] = [];
  private readonly notes = new Set<string>();
  private readonly files = new Set<string>();
  private readonly closing: Promise<void>[] = [];
  private fullDisk: Run['problems'][number] | undefined;
  private browser: string | null = null;

  constructor(
    private readonly command: string,
    controls: Controls,
  ) {
    this.controls = { ...controls, onNote: (text) => this.note(text) };
  }

  /** A step, a note or an error may quote an address or a page. */
  private redacted(text: string): string {
    return redactText(text, [...this.accesses]);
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

  /** Lends a connection to the Blazor page of a web view. */
  async withWebView<T>(name: string, setup: WebViewSetup, use: (session: WebViewSession) => Promise<T>): Promise<T> {
    const session = await attachToWebView({ ...setup, onWaiting: this.waitingLogOf(name) });
    this.browser = session.version;
    return use(session).finally(() => session.close());
  }

  /** Starts a browser with a fresh profile. The caller closes it. */
  async openSession({
    name,
    settings,
    access,
    extension,
  }: Pick<OpenTarget, 'name' | 'settings' | 'access' | 'extension'>): Promise<BrowserSession> {
    const onWaiting = this.waitingLogOf(name);
    this.accesses.add(access);
    await Promise.all(this.closing);
    const session = await openSession({
      command: this.command,
      settings,
      access,
      extensionFolder: extension?.folder,
      onWaiting,
      onNote: this.controls.onNote,
    });
    this.browser = session.version;
    for (const note of session.notes) this.note(note);
    return session;
  }

  /** Lends a browser with a fresh profile, and removes both whatever happens. With `goOn`, the run goes on while they are removed. */
  async withSession<T>(
    target: OpenTarget,
    use: (session: BrowserSession) => Promise<T>,
    { goOn = false } = {},
  ): Promise<T> {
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
    target: OpenTarget,
    visited: Visited,
    options: Pick<CollectOptions, 'sweep' | 'published'> = {},
  ): Promise<Site> {
    this.accesses.add(target.access);
    for (const note of target.notes ?? []) this.note(note);
    const onSweep = (files: number) => this.step(target.name, `sweep of ${plural(files, 'file')}`);
    return collectSite(target, visited, { ...options, signal: this.controls.signal, onSweep });
  }

  /** Says what is known of a target by now, for the case that its work is cut short. */
  soFar({ name, settings }: Pick<Target, 'name' | 'settings'>, site: () => Site): void {
    this.unfinished.set(name, () => ({ site: site(), policy: settings }));
  }

  keep(site: Site, policy: Policy): void {
    this.unfinished.delete(site.name);
    this.entries.push({ site, policy });
  }

  /** Does the work on one target. A failure becomes a problem of the run, so that all evidence so far is kept. */
  async attempt<T>(name: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      const isUsage = error instanceof BootlensError && !(error instanceof TargetError);
      if (this.controls.signal?.aborted === true || (isUsage && this.entries.length + this.unfinished.size === 0))
        throw error;
      const message =
        error instanceof BootlensError
          ? error.message
          : `The work on ${name} broke off: ${firstLine(messageOf(error))}`;
      this.problems.push({ target: name, message: this.redacted(message) });
      return undefined;
    }
  }

  async add(target: Target, gather: () => Promise<Site>): Promise<void> {
    await this.attempt(target.name, async () => this.keep(await gather(), target.settings));
  }

  /** Does the work, and gives the run. If it is interrupted, the error has the run as far as it got. */
  async complete(work: () => Promise<void>): Promise<Run> {
    const { signal } = this.controls;
    try {
      await work().finally(() => Promise.all(this.closing));
      signal?.throwIfAborted();
    } catch (error) {
      if (!signal?.aborted) throw error;
      this.problems.push({
        target: [...this.unfinished.keys()].at(-1) ?? this.command,
        message: 'The run was interrupted.',
      });
      throw new InterruptedError(
        this.entries.length + this.unfinished.size > 0 ? this.finish() : undefined,
        signal.reason,
      );
    }
    return this.finish();
  }

  finish(): Run {
    const { command, started, fullDisk } = this;
    const entries = [...this.entries, ...[...this.unfinished.values()].map((entry) => entry())];
    const environment = environmentHere(this.browser);
    const outcome = assemble(entries, environment);
    const problems = [...this.problems];
    // A full disk can make a healthy site fail, but can't make a broken one pass. So it is reported only beside a failure.
    if (fullDisk && verdictOf({ ...outcome, problems }) === 'fail') problems.push(fullDisk);
    const times = { startedAt: started.toISOString(), durationMs: Date.now() - started.getTime() };
    const run: Run = {
      schemaVersion: SCHEMA_VERSION,
      verdict: verdictOf({ ...outcome, problems }),
      command,
      ...times,
      environment,
      ...outcome,
      problems,
      notes: [...this.notes].map((note) => this.redacted(note)),
    };
    if (entries.length === 0) throw new NothingCheckedError(run);
    return run;
  }
}
