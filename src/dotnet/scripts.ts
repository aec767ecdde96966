/** The global that an interop call starts from: `charts` in `window.charts.draw`. */
export const globalOf = (functionName: string): string => functionName.replace(/^window\./, '').split('.')[0] ?? '';

/** Whether a script seems to define a global. It is judged by its text, and never run. */
export function definesGlobal(script: string, name: string): boolean {
  const word = name.replace(/\W/g, '\\$&');
  const assigned = String.raw`(\b(window|globalThis|self)\.|(?<![.\w$]))${word}\s*=(?!=)|\[['"]${word}['"]\]\s*=(?!=)`;
  return new RegExp(String.raw`${assigned}|\b(function|var)\s+${word}(?![\w$])`).test(script);
}

/** What an error says that the page lacks: a global by its name, or a module by its URL. */
export function missedScriptIn(text: string): { global?: string; module?: string } | undefined {
  const module = /dynamically imported module:? (\S+)/.exec(text)?.[1];
  const name = /Could not find '([^']+)' \(|The value '([^']+)' is not a function|([\w$]+) is not defined\b/.exec(text);
  if (module) return { module };
  return name ? { global: globalOf(name[1] ?? name[2] ?? name[3] ?? '') } : undefined;
}
