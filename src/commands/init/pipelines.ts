import { COMMENT_STEP } from './comment.js';
import { type Install, installStep, programOf, variablesWith } from './install.js';
import { AZURE_ATTEMPT, azureStep, githubStep, indented, type Step } from './steps.js';
import { type AppSdk, azureToolchain, githubToolchain } from './toolchain.js';

/** Its paths are relative to the repository's root. */
export interface Gate extends AppSdk {
  project: string;
  needsWorkload: boolean;
  /** Set where the config is not in the root, in which bootlens would find it. */
  config: string | undefined;
  production: string;
  install: Install;
}

/** dotnet takes its SDK from the global.json above the folder that it runs in. */
const inProjectFolder = (command: string): string => `(cd "$(dirname "$PROJECT")" && ${command})`;

/** The same shell steps serve every service. A step that finds an error does not keep the later ones from running. */
function stepsFor({ needsWorkload, config, install }: Gate): Step[] {
  const bootlens = (command: string) => `${programOf(install)} ${command}${config ? ' --config "$CONFIG"' : ''}`;
  const restoreWorkloads = inProjectFolder('dotnet workload restore "$(basename "$PROJECT")"');
  return [
    installStep(install),
    ...(needsWorkload ? [['Restore workloads', restoreWorkloads] satisfies Step] : []),
    ['Publish', inProjectFolder('dotnet publish "$(basename "$PROJECT")" -c Release -o "$WORK/new"')],
    ['Check', `${bootlens('check')} "local=$WORK/new" --out "$WORK/runs/1-check"`],
    [
      'Upgrade from production',
      `if [ -n "$PRODUCTION_URL" ]; then
  ${bootlens('upgrade')} "production=$PRODUCTION_URL" "local=$WORK/new" --out "$WORK/runs/2-upgrade"
fi`,
      true,
    ],
    [
      'Compare with the base branch',
      `git worktree add --detach "$WORK/base-source" "origin/\${BASE_BRANCH#refs/heads/}"
${inProjectFolder('dotnet publish "$WORK/base-source/$PROJECT" -c Release -o "$WORK/base"')}
# A line such as "Bootlens-Accept: work" in a commit's message lets intended growth pass, for this pull request alone.
ACCEPT=$(git log --format=%B "origin/\${BASE_BRANCH#refs/heads/}..HEAD" | sed -n 's/^Bootlens-Accept://Ip')
${bootlens('compare')} "base=$WORK/base" "local=$WORK/new" --quick --only-new --accept="$ACCEPT" --out "$WORK/runs/3-compare"`,
      true,
    ],
    [
      'Summary',
      `# The steps above have given their own summaries and annotations, and have failed if they had to.
GITHUB_STEP_SUMMARY='' GITHUB_ACTIONS='' ${bootlens('report')} "$WORK"/runs/*/run.json --format markdown,junit --out bootlens-report || [ $? = 1 ]`,
      true,
    ],
  ];
}

const variables = ({ project, config, production, install }: Gate): string =>
  variablesWith({ PROJECT: project, ...(config && { CONFIG: config }), PRODUCTION_URL: production }, install);

const github = (gate: Gate): string => `name: bootlens

on: pull_request

# A newer push ends the run before it, so that the comment is about the latest commit.
concurrency:
  group: bootlens-\${{ github.ref }}
  cancel-in-progress: true

permissions:
  contents: read
  pull-requests: write

jobs:
  bootlens:
    runs-on: ubuntu-latest
    env:
${indented(variables(gate), 6)}
      WORK: \${{ github.workspace }}/../bootlens-work
      BASE_BRANCH: \${{ github.base_ref }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
${indented(githubToolchain(gate.install, gate), 6)}
${indented(
  stepsFor(gate)
    .map((step) => githubStep(step))
    .join('\n'),
  6,
)}
      - uses: actions/upload-artifact@v4
        if: \${{ !cancelled() }}
        with:
          name: bootlens-report
          path: bootlens-report
          overwrite: true
${indented(COMMENT_STEP, 6)}
`;

const azure = (gate: Gate): string => `# For Azure Repos, add this pipeline as a build validation policy of the branch.
trigger: none
pr: ['*']

pool:
  vmImage: ubuntu-latest

variables:
${indented(variables(gate), 2)}
  WORK: $(Agent.TempDirectory)/bootlens-work
  BASE_BRANCH: $(System.PullRequest.TargetBranch)

steps:
  - checkout: self
    fetchDepth: 0
${indented(azureToolchain(gate.install, gate), 2)}
${indented(
  stepsFor(gate)
    .map((step) => azureStep(step))
    .join('\n'),
  2,
)}
  - bash: echo "##vso[task.uploadsummary]$PWD/bootlens-report/summary.md"
    displayName: Show the summary
    condition: succeededOrFailed()
  - publish: bootlens-report
    artifact: bootlens-report-${AZURE_ATTEMPT}
    condition: succeededOrFailed()
`;

export const pipelines = {
  github: { file: '.github/workflows/bootlens.yml', render: github },
  azure: { file: 'azure-pipelines.bootlens.yml', render: azure },
};
