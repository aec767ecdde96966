import { existsSync } from 'node:fs';

/** The path as it exists here, also when it was written with Windows' backslashes. */
export const existingPath = (text: string): string | undefined => [text, text.replaceAll('\\', '/')].find(existsSync);
