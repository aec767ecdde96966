export interface Progress {
  /** The deployment's name. */
  target: string;
  /** What begins now, in words: "cold visit". */
  step: string;
  /** An estimate, while samples are taken. */
  remainingMs?: number;
}

/** What every scenario takes beside its options. Scenarios neither print nor exit. */
export interface Controls {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Hears what a visit is still waiting for, whenever that changes. */
  onWaiting?: (waiting: { target: string; visit: string; waitingFor: string[] }) => void;
  /** Takes files that belong beside run.json, such as Lighthouse's reports. */
  onFile?: (file: { name: string; content: string }) => void;
}

/** The controls as a scenario hands them on to the work on its targets. */
export interface WorkControls extends Controls {
  /** Takes a sentence for the run's notes, such as that a temporary folder could not be removed. */
  onNote?: (text: string) => void;
}
