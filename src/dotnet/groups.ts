import type { DeclaredFile, FileGroup, ManifestState } from '../model/site.js';

/** Whose bytes a file is. */
export function groupOf({ kind, name }: DeclaredFile, manifest: ManifestState): FileGroup {
  if (kind === 'icu') return 'icu';
  if (['native', 'timezones', 'loader', 'runtime-script', 'manifest'].includes(kind)) return 'runtime';
  if (!['assembly', 'satellite', 'pdb'].includes(kind)) return name.startsWith('_content/') ? 'libraries' : 'app';
  const assembly = name.split('/').pop() ?? '';
  if (/^(System|Microsoft|Mono|WebAssembly|mscorlib|netstandard|WindowsBase)\./.test(assembly)) return 'framework';
  // Shop.Client brings Shop.Shared with it.
  const product = manifest.status === 'read' ? manifest.mainAssembly?.split('.')[0] : undefined;
  return assembly.split('.')[0] === product ? 'app' : 'libraries';
}
