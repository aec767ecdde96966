// A scheduled pipeline that watches a deployed site.
import { type Install, installStep, programOf, variablesWith } from './install.js';
import { AZURE_ATTEMPT, azureStep, githubStep, indented, type Step } from './steps.js';
import { azureToolchain, githubToolchain } from './toolchain.js';

export interface Monitor {
  url: string;
  install: Install;
}

export const HISTORY_BRANCH = 'bootlens-history';
const SECRETS = ['BOOTLENS_NOTIFY', 'BOOTLENS_SIGN_IN', 'BOOTLENS_SIGN_IN_TOTP'];
/** Off the full hour, when the services are busiest and start late. */
const EVERY_HALF_HOUR = '7,37 * * * *';

const CHECK = 'Check';

const check = (install: Install): Step => [
  CHECK,
  `# A secret that is not set arrives empty, or on Azure as its own name.
for name in ${SECRETS.join(' ')}; do
  if [ -z "\${!name}" ] || [[ "\${!name}" == ?"($name)" ]]; then unset "$name"; fi
done
${programOf(install)} check "production=$SITE_URL" --out "$WORK/report" \\
  --history "$WORK/history/history.jsonl" \${DASHBOARD_URL:+--dashboard-url "$DASHBOARD_URL"}`,
];

const stepsFor = (install: Install): Step[] => [
  installStep(install),
  [
    'Fetch the history',
    `mkdir -p "$WORK/history"
git ls-remote origin "refs/heads/$HISTORY_BRANCH" > "$WORK/remote"
if [ -s "$WORK/remote" ]; then
  git fetch --depth=1 origin "refs/heads/$HISTORY_BRANCH"
  git archive --output="$WORK/history.tar" FETCH_HEAD
  tar -xf "$WORK/history.tar" -C "$WORK/history"
  git rev-parse FETCH_HEAD > "$WORK/fetched"
else
  : > "$WORK/fetched"
fi`,
  ],
  check(install),
  [
    'Keep the history',
    `# The branch has one commit, so that old reports do not pile up. It is replaced only if it is still the one that was fetched.
test -f "$WORK/fetched"
test -f "$WORK/history/history.jsonl"
FETCHED=$(cat "$WORK/fetched")
export GIT_INDEX_FILE="$WORK/index"
git --work-tree="$WORK/history" add --all --force
TREE=$(git write-tree)
COMMIT=$(git -c user.name=bootlens -c user.email=bootlens@localhost commit-tree "$TREE" -m "Keep the history [skip ci]")
git push --force-with-lease="$HISTORY_BRANCH:$FETCHED" origin "$COMMIT:refs/heads/$HISTORY_BRANCH"`,
    true,
  ],
  [
    'Make the dashboard',
    `${programOf(install)} dashboard "$WORK/history/history.jsonl" --out bootlens-dashboard`,
    true,
  ],
];

const written = ({ install }: Monitor, write: typeof githubStep): string =>
  stepsFor(install)
    .map((step) => write(step, step[0] === CHECK ? SECRETS : []))
    .join('\n');

const variables = ({ url, install }: Monitor): string =>
  `# Where the dashboard is published. With it, a notice links to its report.\n${variablesWith({ DASHBOARD_URL: '', SITE_URL: url, HISTORY_BRANCH }, install)}`;

const ON_PAGES = "${{ !cancelled() && vars.BOOTLENS_PAGES == 'true' }}";

const github = (monitor: Monitor): string => `name: bootlens monitor

on:
  schedule:
    - cron: '${EVERY_HALF_HOUR}'
  workflow_dispatch:

concurrency: bootlens-monitor

permissions:
  contents: write
  pages: write
  id-token: write

jobs:
  bootlens:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    env:
${indented(variables(monitor), 6)}
      WORK: \${{ github.workspace }}/../bootlens-work
    steps:
      - uses: actions/checkout@v4
${indented(githubToolchain(monitor.install), 6)}
${indented(written(monitor, githubStep), 6)}
      - uses: actions/upload-artifact@v4
        if: \${{ !cancelled() }}
        with:
          name: bootlens-dashboard
          path: bootlens-dashboard
          retention-days: 1
          overwrite: true
      # Set the repository's variable BOOTLENS_PAGES to true for these. They replace its Pages site, which anyone may be able to read.
      - uses: actions/upload-pages-artifact@v3
        if: ${ON_PAGES}
        with:
          path: bootlens-dashboard
      - uses: actions/deploy-pages@v4
        if: ${ON_PAGES}
`;

const azure = (
  monitor: Monitor,
): string => `# The build service needs to create and force-push the branch ${HISTORY_BRANCH}.
trigger: none
pr: none

schedules:
  - cron: '${EVERY_HALF_HOUR}'
    always: true
    branches:
      include: [main, master]

pool:
  vmImage: ubuntu-latest

variables:
${indented(variables(monitor), 2)}
  WORK: $(Agent.TempDirectory)/bootlens-work

steps:
  - checkout: self
    persistCredentials: true
${indented(azureToolchain(monitor.install), 2)}
${indented(written(monitor, azureStep), 2)}
  - publish: bootlens-dashboard
    artifact: bootlens-dashboard-${AZURE_ATTEMPT}
    condition: succeededOrFailed()
`;

export const monitors = {
  github: { file: '.github/workflows/bootlens-monitor.yml', render: github },
  azure: { file: 'azure-pipelines.bootlens-monitor.yml', render: azure },
};
