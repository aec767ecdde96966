// How a pipeline installs bootlens, and what it needs for that.
import type { Installer } from './package-source.js';
import type { Step } from './steps.js';

export interface Install {
  installer: Installer;
  /** Where bootlens is installed from. Empty if that is not known. */
  source: string;
  /** This copy's version. */
  version: string;
}

/** The oldest SDK that installs a tool which has a package for each system. */
export const TOOL_SDK = 10;

export const SOURCE_KINDS: Record<Installer, string> = {
  dotnet: 'a NuGet feed or a folder with the packages of bootlens',
  npm: 'a git URL or a tarball of bootlens',
};

export const programOf = ({ installer }: Install): string =>
  installer === 'dotnet' ? '"$WORK/tool/bootlens"' : '"$WORK/node_modules/.bin/bootlens"';

const withDotnet = (version: string): string => `# The tool manifest names the version, if it has bootlens.
VERSION=$(dotnet tool list | awk '$1 == "bootlens" { print $2 }')
if [ -d "$BOOTLENS_PACKAGE" ]; then BOOTLENS_PACKAGE=$(realpath "$BOOTLENS_PACKAGE"); fi
# Outside the repository, no global.json can choose an SDK that is too old to install the tool.
mkdir -p "$WORK"
cd "$WORK"
dotnet tool install bootlens --version "\${VERSION:-${version}}" --source "$BOOTLENS_PACKAGE" --tool-path tool`;

const WITH_NPM = `# From version 12, npm installs from a git URL or a tarball's URL only if it is told to.
npm_config_allow_git=root npm_config_allow_remote=root npm install --prefix "$WORK" --no-audit --no-fund "$BOOTLENS_PACKAGE"`;

export const installStep = ({ installer, version }: Install): Step => [
  'Install bootlens',
  `if [ -z "$BOOTLENS_PACKAGE" ]; then
  echo "Set BOOTLENS_PACKAGE in this pipeline to ${SOURCE_KINDS[installer]}. The public registry does not have it." >&2
  exit 1
fi
${installer === 'dotnet' ? withDotnet(version) : WITH_NPM}`,
];

export const variablesWith = (variables: Record<string, string>, { installer, source }: Install): string =>
  Object.entries({ ...variables, BOOTLENS_PACKAGE: source })
    .map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
    .join('\n')
    .concat(` # The runner must reach this: ${SOURCE_KINDS[installer]}.`);
