// A shell step, and how each CI service writes it.
export type Step = [name: string, script: string, always?: boolean];

export const indented = (text: string, spaces: number): string => text.replace(/^(?=.)/gm, ' '.repeat(spaces));

/** Azure refuses a second artifact of the same name in one run, so each attempt has its own. */
export const AZURE_ATTEMPT = '$(System.StageAttempt)-$(System.JobAttempt)';

const envBlock = (lines: string[]): string => (lines.length > 0 ? `\n  env:\n${indented(lines.join('\n'), 4)}` : '');

/** `secrets` are given to this step alone. */
export const githubStep = ([name, script, always]: Step, secrets: string[] = []): string =>
  `- name: ${name}\n${always ? '  if: ${{ !cancelled() }}\n' : ''}  run: |\n${indented(script, 4)}${envBlock(secrets.map((secret) => `${secret}: \${{ secrets.${secret} }}`))}`;

export const azureStep = ([name, script, always]: Step, secrets: string[] = []): string =>
  `- bash: |\n${indented(`set -e\n${script}`, 4)}\n  displayName: ${name}${always ? '\n  condition: succeededOrFailed()' : ''}${envBlock(secrets.map((secret) => `${secret}: $(${secret})`))}`;
