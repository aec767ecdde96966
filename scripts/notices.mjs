import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { root } from './setup.mjs';

const manifestSchema = z.object({ name: z.string(), version: z.string(), license: z.string() });

/** @param {string} folder */
function noticeOf(folder) {
  const read = (/** @type {string} */ name) => readFileSync(join(root, folder, name), 'utf8');
  const { name, version, license } = manifestSchema.parse(JSON.parse(read('package.json')));
  const texts = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  return [`${name} ${version} (${license})`, ...texts.map((file) => read(file).trim())].join('\n\n');
}

/**
 * The licences of the packages whose code is in the bundle.
 * @param {string[]} inputs The bundled files, relative to the project.
 */
export function noticesFor(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = ["bootlens's bundle holds code of these packages.", ...[...folders].sort().map(noticeOf)];
  return `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
