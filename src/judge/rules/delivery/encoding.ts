import { isUnpackedByPage } from '../../../dotnet/custom-loading.js';
import { addressOf } from '../../../model/evidence/files.js';
import { extensionOf } from '../../../util/url.js';
import { failedToLoad } from '../boot/failure.js';
import { diagnose } from '../integrity/diagnose.js';
import { loadsOf } from '../integrity/file-facts.js';
import { coldVisit, sweptFiles } from '../needs.js';
import { defineRule, type Hit, notApplicable } from '../rule.js';

export const encoding = defineRule({
  id: 'delivery/encoding',
  severity: 'error',
  servedOnly: true,
  blames: { aspect: 'content-encoding' },
  about:
    'The page fetches .br or .gz files to unpack them itself, and the host labels them with a Content-Encoding. The browser then unpacks them first, and the page fails on the result.',
  wasmOnly: true,
  causes: {
    'decoded-twice': {
      says: 'Files that the page unpacks itself have been unpacked by the browser already',
      fix: 'Let the host send these files with no Content-Encoding header.',
      advise: ({ facts: { header }, url }) =>
        `Let the host send ${extensionOf(url)} files without "Content-Encoding: ${header?.value}", since loadBootResource decodes them.`,
    },
  },
  needs: { cold: coldVisit, files: sweptFiles },
  judge(site, { cold, files }) {
    const packed = files.filter(isUnpackedByPage);
    if (packed.length === 0) return notApplicable('the page unpacks no file itself');
    // A page may also leave the unpacking to the browser. So the header is to blame only where nothing else is.
    const hasOtherCause = [...diagnose(site).values()].some((each) => 'stopsBoot' in each && each.stopsBoot);
    if (!failedToLoad(cold) || hasOtherCause) return [];
    const loadsFor = loadsOf(site);
    return packed.flatMap((file): Hit<'decoded-twice'>[] => {
      const request = loadsFor(file)[0]?.request;
      const value = request?.responseHeaders['content-encoding'];
      const isOwnEncoding = value === (extensionOf(addressOf(file)) === '.br' ? 'br' : 'gzip');
      // A hash is passed to fetch() only by a page that expects the unpacked file from it.
      if (!value || !isOwnEncoding || request.integrity) return [];
      const facts = { header: { name: 'Content-Encoding', value } };
      return [
        {
          cause: 'decoded-twice',
          url: addressOf(file),
          seen: `Content-Encoding: ${value}`,
          facts,
          stopsBoot: true,
          leadsTo: { urls: [file.url] },
        },
      ];
    });
  },
});
