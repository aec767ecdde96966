/** Text from a site can hold escape sequences and characters that reorder a line. They are shown, not obeyed. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, (char) =>
    /[\n\t]/.test(char) ? char : char === '\r' ? '' : '\ufffd',
  );

/** Defuses `##vso[…]` and `##[…]`, which CI runners obey anywhere in a line of the log. */
export const withoutCommands = (text: string): string => text.replace(/##(?=(vso)?\[)/gi, '# #');

/** Text of several lines for a log. GitHub Actions also obeys a line that starts with `::`, however far it is indented. */
export const inertLines = (text: string): string =>
  withoutCommands(printable(text)).replace(/^([^\S\n]*):(?=:)/gm, '$1: ');
