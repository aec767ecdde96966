import { addressOf, encodingOf, manifestHashOf } from '../../../model/evidence/files.js';
import type { Site } from '../../../model/run.js';
import type { SweptFile } from '../../../model/site.js';
import type { Hit } from '../rule.js';
import { answerAsLoaded, loadsOf } from './file-facts.js';

const urlIn = (declaration: string): string => declaration.slice(0, declaration.indexOf(' '));

/**
 * What goes wrong because the browser was sent a stale compressed copy of the page or the manifest: whatever that copy
 * names, and the plain file does not. A fault that both forms have is none of the copy's doing.
 */
export function effectsOfStaleCopy(file: SweptFile, site: Site): NonNullable<Hit['leadsTo']> {
  const loaded = answerAsLoaded(file, loadsOf(site)(file))?.body;
  const plain = file.answers.find((answer) => encodingOf(answer) === 'identity')?.body;
  if (!loaded?.declares || !plain?.declares || loaded === plain) return {};
  const current = new Set(plain.declares);
  const urls = loaded.declares.filter((declaration) => !current.has(declaration)).map(urlIn);
  const hasOldManifest = site.manifest.status !== 'absent' && urls.includes(site.manifest.url);
  const listed = hasOldManifest
    ? site.files.filter((each) => manifestHashOf(each) ?? each.kind === 'runtime-script')
    : [];
  const [was, is] = [loaded.page, plain.page];
  return {
    urls: [...urls, ...listed.map(addressOf)].filter((url) => url !== file.url),
    rules: [
      ...(was?.baseHref === is?.baseHref ? [] : ['boot/base-path']),
      ...(was?.placeholders.some((kind) => !is?.placeholders.includes(kind)) ? ['boot/placeholder'] : []),
    ],
  };
}
