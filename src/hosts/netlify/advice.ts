import { type KnownHost, UNPACK_IN_PAGE } from '../config/remedy.js';
import { inHeadersFile, inRedirectsFile } from '../rule-files/advice.js';
import { guardSnippet, writeNetlifyRedirects } from './write.js';

export const netlify: KnownHost = {
  label: 'Netlify',
  recognise: (headers) => headers.server === 'Netlify' || 'x-nf-request-id' in headers,
  setsHeadersByPath: true,
  remedies: {
    ...inHeadersFile('netlify'),
    'missing-files': { how: 'in wwwroot/_redirects, above the fallback:', write: guardSnippet },
    fallback: inRedirectsFile(writeNetlifyRedirects),
    compression: { how: `no setting adds a type to those that the host compresses. ${UNPACK_IN_PAGE}`, alone: true },
    'no-transform': { how: 'switch off snippet injection and Pretty URLs under Post processing.' },
  },
};
