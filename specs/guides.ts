import { readdirSync, readFileSync } from 'node:fs';

/** The code blocks for users, in one language. testing.md shows this project's own tests. */
export const samplesIn = (language) =>
  ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)]
    .filter((path) => path.endsWith('.md') && path !== 'docs/testing.md')
    .flatMap((path) =>
      [...readFileSync(path, 'utf8').matchAll(new RegExp(`^ *\`\`\`${language}\n([^]*?)^ *\`\`\``, 'gm'))].map(
        ([, code]) => code,
      ),
    );

/** Every line that the guides tell a user to type. */
export const commandLines = () =>
  samplesIn('sh')
    .flatMap((code) => code.split('\n'))
    .map((line) => line.trim())
    .filter(Boolean);
