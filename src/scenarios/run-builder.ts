import { Visitor } from '../browser/visitor.js';
import { BootlensError, TargetError } from '../model/errors.js';
import type { Controls } from '../model/progress.js';
import { redactUrls } from '../model/redact.js';
import { SCHEMA_VERSION, type Run, type Site } from '../model/run.js';
import type { Policy } from '../rules/policy.js';
import { assemble, verdictOf, type Entry } from './assemble.js';
import { environmentHere } from './environment.js';
import type { OpenTarget, Target } from './target.js';

/** What all scenarios share: progress, visitors, and the run that grows as they go. */
export class RunBuilder {
  private readonly started = new Date();
  private readonly entries: Entry[] = [];
  private readonly problems: Run['problems'] = [];
  private readonly notes = new Set<string>();
  private readonly files = new Set<string>();
  private browser: string | null = null;

  constructor(
    private readonly command: string,
    readonly controls: Controls,
  ) {}

  step(target: string, step: string, remainingMs?: number): void {
    this.controls.signal?.throwIfAborted();
    this.controls.onProgress?.({ target, step, remainingMs });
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

  /** The caller closes it. */
  async openVisitor({ settings, access }: Pick<OpenTarget, 'settings' | 'access'>): Promise<Visitor> {
    const visitor = await Visitor.open(settings, access);
    this.browser = visitor.browser.version;
    if (visitor.browser.note) this.notes.add(visitor.browser.note);
    return visitor;
  }

  /** Lends a visitor with a fresh profile, and removes it whatever happens. */
  async withVisitor<T>(target: OpenTarget, use: (visitor: Visitor) => Promise<T>): Promise<T> {
    const visitor = await this.openVisitor(target);
    try {
      return await use(visitor);
    } finally {
      await visitor.close();
    }
  }

  keep(site: Site, policy: Policy): void {
    this.entries.push({ site, policy });
  }

  problem(target: string, message: string): void {
    this.problems.push({ target, message: redactUrls(message) });
  }

  /** One bad target loses no other's result. */
  async add({ name, settings }: Target, gather: () => Promise<Site>): Promise<void> {
    try {
      this.keep(await gather(), settings);
    } catch (error) {
      this.controls.signal?.throwIfAborted();
      if (!(error instanceof TargetError)) throw error;
      this.problem(name, error.message);
    }
  }

  finish(): Run {
    const { problems, command, started } = this;
    if (this.entries.length === 0) throw new BootlensError(problems.map(({ message }) => message).join('\n'));
    const environment = environmentHere(this.browser);
    const outcome = assemble(this.entries, environment);
    const times = { startedAt: started.toISOString(), durationMs: Date.now() - started.getTime() };
    return {
      schemaVersion: SCHEMA_VERSION,
      verdict: verdictOf({ ...outcome, problems }),
      command,
      ...times,
      environment,
      ...outcome,
      problems,
      notes: [...this.notes],
    };
  }
}
