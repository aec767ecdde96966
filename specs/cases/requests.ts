// Faults of the API, and of what the page asks of other origins.
import { builtApp } from '../../fixtures/built-apps.js';
import { editText, extraFile, inHead, missing, noWorker, setHeaders } from '../../fixtures/faults.js';
import { withTeamSettings } from '../../fixtures/team-api.js';
import { write } from '../projects.js';
import { inPage, PAGE, startedBy, until } from './edits.js';

export default [
  {
    when: "the API's address leads to the host's fallback page",
    first: 'api/failed html',
    message: /GET \S+api\/orders got an HTML page/,
    says: /address/,
    async cure({ served, api }, fix) {
      const { url } = await api();
      return served('team', [withTeamSettings(url, fix ? {} : { Api: { Url: 'api/' } })]);
    },
  },
  {
    when: 'a script fetches from a host that allows no origin',
    first: 'boot/cors other-request',
    says: /CORS policy/,
    async cure({ served, api }, fix) {
      const { url } = await api(until(fix, setHeaders(/news/, { 'access-control-allow-origin': undefined })));
      return served('plain', [inHead(`<script>fetch('${url}news').catch(() => {})</script>`)]);
    },
  },
  {
    when: 'an isolated page loads a script of a host that has not opted in',
    first: 'boot/isolation resource-blocked',
    says: /Cross-Origin-Resource-Policy: cross-origin/,
    async cure({ served }, fix) {
      const optIn = setHeaders(/chat/, { 'cross-origin-resource-policy': fix && 'cross-origin' });
      const other = await served('plain', [extraFile(/chat\.js$/, '1'), optIn]);
      return served('plain', [
        setHeaders(PAGE, { 'cross-origin-embedder-policy': 'require-corp' }),
        inHead(`<script src="${other}chat.js"></script>`),
      ]);
    },
  },
  {
    when: "a standalone app's initializer has a Web App's callback",
    first: 'assets/initializer ignored',
    says: /beforeStart/,
    cure: ({ served }, fix) =>
      served(
        ['pwa', 8],
        [
          noWorker,
          missing(/service-worker/),
          ...until(
            fix,
            editText(/lib\.module\.js$/, (script) => script.replace(/(before|after)(?=Start)/g, '$1Web')),
          ),
        ],
      ),
  },
  {
    when: 'the host has no fallback',
    first: 'boot/deep-link no-fallback',
    says: /On nginx, in the server block/,
    async cure({ copied, nginx }, fix) {
      const url = await nginx({ root: await copied('startup'), directives: fix?.snippet });
      // The app has no such page, which is not this case's fault.
      return [url, { routes: ['orders/7'], rules: { 'boot/not-found': 'off' } }];
    },
  },
  {
    when: 'the host sends neither validators nor a lifetime',
    first: 'cache/warm-download no-validators',
    says: /send validators, and cache fingerprinted files for good/,
    cure({ served }, fix) {
      // The loader's own fetch would take the cached copy whatever the headers say.
      const load = "(type, name, uri, integrity) => (type === 'assembly' ? fetch(uri, { integrity }) : undefined)";
      const bare = { etag: undefined, 'last-modified': undefined, 'cache-control': undefined };
      const headers = fix ? { 'cache-control': 'max-age=31536000, immutable' } : bare;
      return served('startup', [startedBy(`{ loadBootResource: ${load} }`), setHeaders(/\.wasm$/, headers)]);
    },
  },
  {
    when: 'the page is kept for a day across a deploy',
    first: 'upgrade/stale cached-page',
    says: /"Cache-Control: no-cache"/,
    async cure({ served }, fix) {
      const faults = (build) => [
        inPage('</title>', ` ${build}</title>`),
        ...until(fix, setHeaders(PAGE, { 'cache-control': 'max-age=86400' })),
      ];
      return { from: await served(['startup', 8], faults(1)), to: await served(['startup', 8], faults(2)) };
    },
  },
  {
    when: "a hosted app's server lacks a setting",
    first: 'server/not-started served-as-files',
    says: /--env/,
    cure: async (_, fix) => [
      await builtApp('hosted'),
      { browser: false, env: { Fault: fix ? 'none' : 'no-database' } },
    ],
  },
  [
    [
      'a comma too few',
      'rejected',
      'staticwebapp.config.json',
      '{\n"routes": []\n"mimeTypes": {} }',
      (text) => text.replace(']', '],'),
    ],
    [
      'a header with no colon',
      'ignored',
      '_headers',
      '/*\n\n  X-Frame-Options DENY',
      (text) => text.replace('ns D', 'ns: D'),
    ],
  ].map(([what, cause, name, text, corrected]) => ({
    when: `${name} has ${what}`,
    first: `host/config ${cause}`,
    shows: /, line 3: /,
    says: /^Correct that line/,
    async cure({ copied }, fix) {
      const root = await copied('startup');
      write(root, { [name]: fix ? corrected(text) : text });
      return [root, { browser: false }];
    },
  })),
];
