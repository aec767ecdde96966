import { createRequire } from 'node:module';
import { availableParallelism, cpus } from 'node:os';
import { z } from 'zod';
import { Visitor } from '../browser/visitor.js';
import { BootlensError, TargetError } from '../model/errors.js';
import { redactUrls } from '../model/redact.js';
import type { Controls } from '../model/progress.js';
import type { Run, Site } from '../model/run.js';
import { judge } from '../rules/judge.js';
import type { Policy } from '../rules/policy.js';
import type { OpenTarget, Target } from './target.js';

const { version } = z.object({ version: z.string() }).parse(createRequire(import.meta.url)('bootlens/package.json'));

/** What all scenarios share: settings, progress, visitors, and the run that grows as they go. */
export class RunBuilder {
  private readonly started = new Date();
  private readonly sites: { site: Site; policy: Policy }[] = [];
  private readonly problems: Run['problems'] = [];
  private readonly notes = new Set<string>();
  private browser: string | null = null;

  constructor(
    private readonly command: string,
    readonly controls: Controls,
  ) {}

  step(target: string, step: string): void {
    this.controls.signal?.throwIfAborted();
    this.controls.onProgress?.({ target, step });
  }

  note(text: string): void {
    this.notes.add(text);
  }

  /** Lends a visitor with a fresh profile, and removes it whatever happens. */
  async withVisitor<T>({ settings, access }: OpenTarget, use: (visitor: Visitor) => Promise<T>): Promise<T> {
    const visitor = await Visitor.open(settings, access);
    try {
      this.browser = visitor.browser.version;
      if (visitor.browser.note) this.notes.add(visitor.browser.note);
      return await use(visitor);
    } finally {
      await visitor.close();
    }
  }

  keep(site: Site, policy: Policy): void {
    this.sites.push({ site, policy });
  }

  /** One bad target loses no other's result. */
  async add({ name, settings }: Pick<Target, 'name' | 'settings'>, gather: () => Promise<Site>): Promise<void> {
    try {
      this.keep(await gather(), settings);
    } catch (error) {
      this.controls.signal?.throwIfAborted();
      if (!(error instanceof TargetError)) throw error;
      this.problems.push({ target: name, message: redactUrls(error.message) });
    }
  }

  finish(): Run {
    if (this.sites.length === 0) throw new BootlensError(this.problems.map(({ message }) => message).join('\n'));
    const judged = this.sites.map(({ site, policy }) => ({ site, ...judge(site, policy) }));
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
