import { writeFile } from 'node:fs/promises';
import { generated } from './generated-docs.js';

for (const [path, content] of Object.entries(generated)) await writeFile(path, content);
