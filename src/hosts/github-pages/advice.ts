import { type KnownHost, UNPACK_IN_PAGE } from '../config/remedy.js';

export const githubPages: KnownHost = {
  label: 'GitHub Pages',
  recognise: (headers, hostname) =>
    headers.server === 'GitHub.com' || 'x-github-request-id' in headers || hostname.endsWith('.github.io'),
  remedies: {
    caching: {
      how: "every file is kept for ten minutes, and no setting changes that. Give a script or style a new URL whenever it changes, with a fingerprint or ?v=2, and leave the last deploy's files in place for those who still have the old page.",
      alone: true,
      hasNoSetting: true,
    },
    fallback: { how: 'copy index.html to 404.html in the deployed folder.', alone: true },
    compression: {
      how: `the host never sends .br files. ${UNPACK_IN_PAGE}`,
      alone: true,
    },
    isolation: { how: "headers can't be set. Add COOP and COEP from a service worker.", alone: true },
  },
};
