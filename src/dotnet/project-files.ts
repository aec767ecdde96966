// What the user's own files are called, so that a fix can name them.
import type { App, Site } from '../model/run.js';
import type { DeclaredFile, SiteFile } from '../model/site.js';

export const isServerRendered = ({ kind }: App): boolean => kind === 'blazor-web' || kind === 'blazor-server';

/** The file that holds the page's <head>. */
export function pageFileOf({ kind }: App): string {
  if (kind === 'blazor-web') return 'App.razor';
  return kind === 'blazor-server' ? 'the host page (_Host.cshtml)' : 'wwwroot/index.html';
}

/** The project whose code runs in the browser. */
export const projectFileOf = ({ manifest }: Site): string =>
  manifest.status === 'read' && manifest.mainAssembly ? `${manifest.mainAssembly}.csproj` : 'the project file';

/** The name of the assembly in a file: `Shop.Client` for `_framework/Shop.Client.wasm`. */
export const assemblyNameOf = ({ name }: DeclaredFile): string => name.replace(/^.*\/|\.\w+$/g, '');

export const assembliesOf = ({ files }: Site): SiteFile[] => files.filter(({ kind }) => kind === 'assembly');

export const projectProperty = (name: string, value: string): string =>
  `<PropertyGroup><${name}>${value}</${name}></PropertyGroup>`;

export const trimmerRoot = (assembly: string): string =>
  `<ItemGroup><TrimmerRootAssembly Include="${assembly}" /></ItemGroup>`;

/** The app's own function that says where a boot file comes from. */
export const resourceLoaderOf = ({ kind }: App): string =>
  kind === 'dotnet-wasm' ? 'the function given to withResourceLoader()' : 'loadBootResource';
