// The steps that give a runner its SDKs, and Node where bootlens comes from npm.
import { posix } from 'node:path';
import { unique } from '../../util/lists.js';
import { type Install, TOOL_SDK } from './install.js';

/** What the app needs. */
export interface AppSdk {
  /** The target framework, such as `net10.0`. */
  framework: string;
  /** The global.json that chooses the SDK, from the repository's root. */
  globalJson: string | undefined;
}

/** The framework's own release is there beside a global.json too, since an app with a server needs its runtime. */
const versionsFor = ({ installer }: Install, app?: AppSdk): string[] =>
  unique([
    ...(app ? [`${/\d+\.\d+/.exec(app.framework)?.[0]}.x`] : []),
    ...(installer === 'dotnet' ? [`${TOOL_SDK}.0.x`] : []),
  ]);

export function githubToolchain(install: Install, app?: AppSdk): string {
  const versions = versionsFor(install, app);
  const dotnet = [
    '- uses: actions/setup-dotnet@v4',
    '  with:',
    `    dotnet-version: ${versions.length > 1 ? ['|', ...versions].join('\n      ') : versions.join()}`,
    ...(app?.globalJson ? [`    global-json-file: ${JSON.stringify(app.globalJson)}`] : []),
  ];
  const node = ['- uses: actions/setup-node@v4', '  with:', '    node-version: 22'];
  return [...(versions.length > 0 ? dotnet : []), ...(install.installer === 'npm' ? node : [])].join('\n');
}

export function azureToolchain(install: Install, app?: AppSdk): string {
  const task = (name: string, ...inputs: string[]) => `- task: ${name}\n  inputs:\n    ${inputs.join('\n    ')}`;
  const folder = app?.globalJson && posix.join('$(Build.SourcesDirectory)', posix.dirname(app.globalJson));
  return [
    ...versionsFor(install, app).map((version) => task('UseDotNet@2', `version: ${version}`)),
    ...(folder ? [task('UseDotNet@2', 'useGlobalJson: true', `workingDirectory: ${JSON.stringify(folder)}`)] : []),
    ...(install.installer === 'npm' ? [task('UseNode@1', 'version: 22.x')] : []),
  ].join('\n');
}
