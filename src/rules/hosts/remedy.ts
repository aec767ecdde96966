export type Topic = 'caching' | 'types' | 'fallback' | 'compression' | 'isolation' | 'no-transform' | 'anonymous';

/** How one host is told to do something. */
export interface Remedy {
  how: string;
  snippet?: string;
}

export interface KnownHost {
  label: string;
  /** Whether the response headers or the address give this host away. */
  recognise(headers: Record<string, string>, hostname: string): boolean;
  remedies: Partial<Record<Topic, Remedy>>;
}

export const IMMUTABLE = 'max-age=31536000, immutable';
