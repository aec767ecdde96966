import type { WorkerLife } from '../../model/visit.js';
import type { CdpEvent } from './cdp.js';

/** The life of each version of a service worker during one visit. */
export class WorkerLog {
  private readonly versions = new Map<string, WorkerLife>();
  private isFrozen = false;

  freeze(): void {
    this.isFrozen = true;
  }

  add(event: CdpEvent): void {
    if (this.isFrozen) return;
    if (event.method === 'ServiceWorker.workerVersionUpdated') {
      for (const { versionId, scriptURL, status } of event.params.versions) {
        // The browser also tells of versions that died during an earlier visit.
        if (status === 'redundant' && !this.versions.has(versionId)) continue;
        const life = this.versions.get(versionId) ?? { id: versionId, scriptUrl: scriptURL, states: [] };
        if (life.states.at(-1) !== status) life.states.push(status);
        this.versions.set(versionId, life);
      }
    } else if (event.method === 'ServiceWorker.workerErrorReported') {
      const life = this.versions.get(event.params.errorMessage.versionId);
      if (life) life.error ??= event.params.errorMessage.errorMessage;
    }
  }

  /**
   * False while a worker is installing or activating. One that is "installed" behind an active worker is done: it
   * waits.
   */
  get settled(): boolean {
    const states = this.lives().map((life) => life.states.at(-1));
    return states.every(
      (state) =>
        state === 'activated' || state === 'redundant' || (state === 'installed' && states.includes('activated')),
    );
  }

  lives(): WorkerLife[] {
    return structuredClone([...this.versions.values()]);
  }
}
