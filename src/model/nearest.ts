import { closest } from 'fastest-levenshtein';

/** A question to end an error message with. */
export function didYouMean(word: string, known: readonly string[]): string {
  const containing = known.find((name) => word.length > 3 && name.toLowerCase().includes(word.toLowerCase()));
  return known.length === 0 ? '' : ` Did you mean "${containing ?? closest(word, known)}"?`;
}
