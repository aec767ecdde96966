import { isModuleRefusal } from '../../../engines/error-texts.js';
import { isUnpackedByPage } from '../../../dotnet/custom-loading.js';
import { isImported } from '../../../dotnet/names.js';
import { addressOf } from '../../../model/evidence/files.js';
import { extensionOf } from '../../../util/url.js';
import { UNDELIVERED } from '../causality.js';
import { brokeAVisit, loadsOf } from '../integrity/file-facts.js';
import { sweptFiles } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';

type Cause = 'wasm' | 'module' | 'style';

export const mime = defineRule({
  id: 'delivery/mime',
  severity: 'error',
  servedOnly: true,
  blames: { aspect: 'content-type' },
  about:
    'A file has the wrong Content-Type. Browsers refuse such modules and styles; the runtime only compiles more slowly, which is a warning.',
  follows: UNDELIVERED,
  causes: {
    wasm: {
      says: "The runtime can't be compiled while it downloads",
      fix: 'Send .wasm files as exactly "application/wasm", with no charset.',
      remedy: 'types',
    },
    module: {
      says: 'The browser refuses a script for its Content-Type',
      fix: 'Send .js and .mjs files as "text/javascript".',
      remedy: 'types',
    },
    style: {
      says: 'The browser refuses a style sheet for its Content-Type',
      fix: 'Send .css files as "text/css".',
      remedy: 'types',
    },
  },
  needs: { files: sweptFiles },
  judge(site) {
    const loadsFor = loadsOf(site);
    const refusedInBrowser = new Set(
      site.visits
        .flatMap(({ messages }) => messages)
        .filter(({ text }) => isModuleRefusal(text))
        .map(({ url }) => url),
    );
    return site.files.flatMap((file): Hit<Cause>[] => {
      const url = addressOf(file);
      if (file.need === 'optional' || isUnpackedByPage(file)) return [];
      const isModule = isImported(file, site.app.release) || refusedInBrowser.has(url) || extensionOf(url) === '.mjs';
      return file.answers.flatMap(({ status, body, headers }): Hit<Cause>[] => {
        if (status !== 200 || !body || body.kind === 'html') return [];
        const type = headers['content-type']?.trim().toLowerCase() ?? '';
        const hit = {
          url,
          seen: `Content-Type: ${type || 'none'}`,
          facts: { header: { name: 'Content-Type', value: type || null } },
        };
        const strict = /nosniff/i.test(headers['x-content-type-options'] ?? '');
        if (file.kind === 'native')
          return type === 'application/wasm' ? [] : [{ ...hit, cause: 'wasm', severity: 'warning' }];
        if (file.kind === 'style')
          return type.startsWith('text/css') || (!type && !strict) ? [] : [{ ...hit, cause: 'style' }];
        const refused =
          (isModule || (strict && extensionOf(url) === '.js')) &&
          !/^(text|application)\/(x-)?(java|ecma)script/.test(type);
        return refused ? [{ ...hit, cause: 'module', stopsBoot: brokeAVisit(file, loadsFor(file)) }] : [];
      });
    });
  },
});
