export interface Progress {
  /** The deployment's name. */
  target: string;
  /** What begins now, in words: "cold visit". */
  step: string;
}

/** What every scenario takes beside its options. Scenarios neither print nor exit. */
export interface Controls {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}
