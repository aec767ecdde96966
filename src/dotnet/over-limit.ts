const WHOSE = ", which is bootlens's limit";

/** The error for a manifest that may be sound, and is more than bootlens reads. */
export const overLimit = (reason: string): Error => new Error(reason + WHOSE);

export const isOverLimit = (reason: string): boolean => reason.endsWith(WHOSE);
