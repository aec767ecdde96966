import { createRequire } from 'node:module';
import { availableParallelism, cpus } from 'node:os';
import { z } from 'zod';
import { Visitor } from '../browser/visitor.js';
import { BootlensError, TargetError } from '../model/errors.js';
import type { Settings } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import type { Run, Site } from '../model/run.js';
import { judge } from '../rules/judge.js';

const { version } = z.object({ version: z.string() }).parse(createRequire(import.meta.url)('bootlens/package.json'));

/** What all scenarios share: settings, progress, visitors, and the run that grows as they go. */
export class RunBuilder {
  private readonly started = new Date();
  private readonly sites: Site[] = [];
  private readonly problems: Run['problems'] = [];
  private readonly notes = new Set<string>();
  private browser: string | null = null;

  constructor(
    private readonly command: string,
    readonly settings: Settings,
    readonly controls: Controls,
  ) {}

  step(target: string, step: string): void {
    this.controls.signal?.throwIfAborted();
    this.controls.onProgress?.({ target, step });
  }

  /** Lends a visitor with a fresh profile, and removes it whatever happens. */
  async withVisitor<T>(use: (visitor: Visitor) => Promise<T>): Promise<T> {
    const visitor = await Visitor.open(this.settings);
    try {
      this.browser = visitor.browser.version;
      if (visitor.browser.note) this.notes.add(visitor.browser.note);
      return await use(visitor);
    } finally {
      await visitor.close();
    }
  }

  /** One bad target loses no other's result. */
  async add(target: string, gather: () => Promise<Site>): Promise<void> {
    try {
      this.sites.push(await gather());
    } catch (error) {
      this.controls.signal?.throwIfAborted();
      if (!(error instanceof TargetError)) throw error;
      this.problems.push({ target, message: error.message });
    }
  }

  finish(): Run {
    if (this.sites.length === 0)
      throw new BootlensError(this.problems.map(({ message }) => message).join('\n') || 'No target was given.');
    const judged = this.sites.map((site) => ({ site, ...judge(site) }));
    const findings = judged.flatMap((judgement) => judgement.findings);
    return {
      schemaVersion: 1,
      verdict: this.problems.length > 0 || findings.some(({ severity }) => severity === 'error') ? 'fail' : 'pass',
      command: this.command,
      startedAt: this.started.toISOString(),
      durationMs: Date.now() - this.started.getTime(),
      environment: {
        bootlens: version,
        node: process.versions.node,
        platform: `${process.platform}-${process.arch}`,
        cpu: cpus()[0]?.model.trim() ?? 'unknown',
        cores: availableParallelism(),
        browser: this.browser,
      },
      deployments: judged.map(({ site, rules }) => ({ ...site, rules })),
      findings,
      comparisons: [],
      problems: this.problems,
      notes: [...this.notes],
    };
  }
}
