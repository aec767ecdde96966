import { closest, distance } from 'fastest-levenshtein';

const FEW = 12;

/** A sentence to end an error message with: the name that was probably meant, or else all, if they are few. */
export function didYouMean(word: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const containing = known.find((name) => word.length > 3 && name.toLowerCase().includes(word.toLowerCase()));
  const nearest = closest(word, known);
  const meant = containing ?? (distance(word, nearest) <= Math.max(2, word.length / 3) ? nearest : undefined);
  if (meant) return ` Did you mean "${meant}"?`;
  return known.length <= FEW ? ` There are: ${known.join(', ')}.` : '';
}
