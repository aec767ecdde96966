// Free of imports, so that --help can list them without loading anything.
export const hostPresetNames = ['recommended', 'aspnet', 'nginx', 'github-pages', 'static-assets'] as const;
export type HostPresetName = (typeof hostPresetNames)[number];

export const DEFAULT_RUNS = { measure: 5, compare: 15 };

export const formatNames = ['json', 'html', 'markdown', 'junit', 'har', 'prometheus'] as const;
export type FormatName = (typeof formatNames)[number];
