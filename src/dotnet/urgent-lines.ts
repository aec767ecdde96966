/**
 * The console lines that must get through a flood, the most urgent kind first: those that may end a boot or tell of a
 * crash, and then other errors of .NET code. The patterns run in the page, and are wider than those that judge a line.
 */
export const URGENT_LINES: RegExp[] = [
  /Failed to (start|load config|load resource|initialize|invoke)|[Uu]nhandled [Ee]xception|UNHANDLED|ManagedError|MONO_WASM|mono_download_assets|download '|any element matching|Content hash is|support WASM|[Aa]bort(ed)?\(|ExitStatus|list of component|ErrorBoundary\[|^crit: /,
  /Exception\b|^fail: /,
];
