import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { anyType, type Preset } from '../serving/presets.js';

export const githubPagesPreset: Preset = {
  server: 'GitHub.com',
  cacheControl: () => 'max-age=600',
  typeOf: anyType,
  compression: (path) => (/^(image\/(?!svg)|video|audio|font)|zip$/.test(anyType(path)) ? 'none' : 'gzip'),
  fallback: () => ({ path: '404.html', status: 404 }),
};

/** The workflow above the folder that deploys to GitHub Pages from an artifact. Jekyll does not run on such a deploy. */
async function artifactWorkflowAbove(folder: string): Promise<string | undefined> {
  const workflows = join(folder, '.github', 'workflows');
  for (const name of await readdir(workflows).catch((): string[] => [])) {
    const text = await readFile(join(workflows, name), 'utf8').catch(() => '');
    const uses = (action: string) => new RegExp(`^[^#\\n]*actions/${action}`, 'm').test(text);
    if (uses('deploy-pages') && !uses('jekyll-build-pages')) return name;
  }
  return existsSync(join(folder, '.git')) || dirname(folder) === folder
    ? undefined
    : artifactWorkflowAbove(dirname(folder));
}

export async function jekyllFor(root: string): Promise<[runs: boolean, ...notes: string[]]> {
  if (existsSync(join(root, '.nojekyll'))) return [false];
  const workflow = await artifactWorkflowAbove(root);
  return workflow
    ? [false, `The workflow ${workflow} deploys an artifact, so Jekyll was taken not to run.`]
    : [
        true,
        'With no .nojekyll, Jekyll was taken to run, as it does on a deploy from a branch. It does not with actions/deploy-pages.',
      ];
}
