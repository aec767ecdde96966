import { extname } from 'node:path/posix';
import { anyType, FALLBACK_PAGE, knownType, type Preset } from '../serving/presets.js';

const inFramework = (path: string): boolean => path.startsWith('_framework/');

// UseBlazorFrameworkFiles, UseStaticFiles and MapFallbackToFile.
export const aspnetPreset: Preset = {
  server: 'Kestrel',
  cacheControl: (path) => (inFramework(path) ? 'no-cache' : undefined),
  typeOf: (path) => (inFramework(path) ? anyType(path) : knownType(path)),
  compression: (path) => (inFramework(path) ? 'siblings' : 'none'),
  fallback: (path) => (extname(path) && !path.endsWith('/') ? undefined : FALLBACK_PAGE),
};

// MapStaticAssets serves what its endpoints list, and of the rest only the fallback page.
export const staticAssetsPreset: Preset = {
  ...aspnetPreset,
  typeOf: (path) => (path === 'index.html' ? 'text/html' : undefined),
};
