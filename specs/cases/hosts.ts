// A folder under its own host's config, and the real web servers.
import { chmodSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import { startApache, startCaddy, startNginx } from '../../fixtures/web-servers.js';
import { fileNames } from '../expectations.js';
import { write } from '../projects.js';
import { sdkWebConfig, SWEEP_ONLY, textOf } from './edits.js';

/** A copy of the startup app, with the files that `filesFor` gives for its wwwroot. */
async function withFiles({ copied }, filesFor) {
  const root = await copied('startup');
  write(root, filesFor(root));
  return root;
}

const withRoute = (tools, route) =>
  withFiles(tools, () => ({ 'staticwebapp.config.json': JSON.stringify({ routes: [route] }, null, 2) }));

const editedPage = (root) => ({
  'index.html': textOf(root, 'index.html').replace('<base href="/"', '<base href="/till/"'),
});

const snippetsIn = ({ findings }) => findings.map(({ snippet }) => snippet).join('\n');
const summaryOf = ({ run }) =>
  run.findings.map((finding) => [finding.severity, finding.rule, finding.cause, fileNames(finding)]);

/** Each server with only its root, and then with `snippets` where the findings say that they go. */
const withSnippets = {
  nginx: (snippets, setup) => startNginx({ ...setup, directives: snippets }),
  caddy: (snippets, setup) => startCaddy({ ...setup, directives: `${snippets}\nfile_server` }),
  apache: (snippets, setup) => (write(setup.root, { '.htaccess': snippets }), startApache(setup)),
};

export default [
  {
    when: 'a route of Static Web Apps keeps the boot files from a visitor',
    first: 'integrity/unavailable auth',
    says: 'add "anonymous" to the allowedRoles',
    holds: (_, { facts }) => expect(facts.config.line).toBe(5),
    cure: (tools, fix) =>
      withRoute(tools, { route: '/_framework/*', allowedRoles: ['authenticated', ...(fix ? ['anonymous'] : [])] }),
  },
  {
    when: 'a whole site on Static Web Apps is private',
    passes: true,
    shows: 'needs the role authenticated',
    make: (tools) => withRoute(tools, { route: '/*', allowedRoles: ['authenticated'] }),
  },
  {
    when: 'a forced rewrite hides every file',
    first: 'assets/import-map missing-target',
    apart: ['assets/missing own'],
    uncovers: [],
    says: 'line 2 of _redirects',
    shows: 'served as netlify, since it has _redirects. It also fits cloudflare-pages',
    cure: (tools, fix) => withFiles(tools, () => ({ _redirects: `# Routes\n/* /index.html 200${fix ? '' : '!'}\n` })),
  },
  {
    when: 'IIS serves a publish as it is',
    findings: ['warning cache/stale-risk heuristic', 'warning cache/missing-file cached-page'],
    allRules: true,
    options: { host: 'iis', routes: ['orders/7'], rules: { 'boot/not-found': 'off' } },
    make: () => builtApp('startup'),
  },
  [
    [
      'a second <staticContent>',
      'host/config rejected',
      ['<httpCompression>', '<staticContent />\n$&'],
      /web.config, line 22: <staticContent> may be there only once/,
    ],
    ['no type for .dat', 'integrity/unavailable unmapped-extension', [/<mimeMap fileExtension=".dat".*/, '']],
  ].map(([what, first, change, message]) => ({
    when: `web.config has ${what}`,
    first,
    message,
    options: { ...SWEEP_ONLY, host: 'iis' },
    make: (tools) => withFiles(tools, (root) => ({ '../web.config': sdkWebConfig(root).replace(...change) })),
  })),
  {
    when: 'the page has a stale sibling, on a host that is not known',
    first: 'integrity/mismatch stale-compressed',
    passes: true,
    says: 'GitHub Pages, Netlify and Cloudflare Pages never do',
    make: (tools) => withFiles(tools, editedPage),
  },
  {
    when: 'the page has a stale sibling, on GitHub Pages',
    passes: true,
    shows: 'served as github-pages, since it has .nojekyll',
    holds: ({ stdout }) => expect(stdout).not.toContain('stale-compressed'),
    make: (tools) => withFiles(tools, (root) => ({ ...editedPage(root), '.nojekyll': '' })),
  },
  {
    when: 'a route is opened on GitHub Pages',
    first: 'boot/deep-link no-fallback',
    says: 'copy index.html to 404.html',
    options: { routes: ['orders/7'], rules: { 'boot/not-found': 'off' } },
    cure: (tools, fix) =>
      withFiles(tools, (root) => ({ '.nojekyll': '', ...(fix && { '404.html': textOf(root, 'index.html') }) })),
  },
  {
    when: 'a folder has a CNAME, and no workflow deploys it',
    first: 'integrity/unavailable underscore-folder',
    options: SWEEP_ONLY,
    make: (tools) => withFiles(tools, () => ({ CNAME: 'till.test' })),
  },
  {
    when: 'a folder has a CNAME, and a workflow deploys it as an artifact',
    passes: true,
    options: SWEEP_ONLY,
    make: (tools) =>
      withFiles(tools, () => ({
        CNAME: 'till.test',
        '../../.github/workflows/pages.yml': 'steps:\n  - uses: actions/deploy-pages@v4\n',
      })),
  },
  Object.entries(withSnippets).map(([host, startWith]) => ({
    when: `${host} has been told only where the files are`,
    first: 'boot/deep-link no-fallback',
    findings: [
      'error boot/deep-link no-fallback',
      'warning cache/stale-risk heuristic',
      'warning delivery/compression uncompressed',
    ],
    holds({ run, stdout }) {
      for (const line of snippetsIn(run).split('\n')) expect(stdout).toContain(line);
    },
    holdsAfter: ({ run }) => expect(run.findings).toEqual([]),
    allRules: true,
    options: { routes: ['counter'] },
    // The snippets of all three findings are followed.
    async cure(tools, fix) {
      const { copy, work, check, needs } = tools;
      needs(host === 'apache' ? 'apache2' : host);
      const root = await copy('8');
      // A preset takes the files to be a month old, and Apache reads them as another user.
      const monthAgo = new Date(Date.now() - 30 * 86_400_000);
      for (const path of readdirSync(root, { recursive: true })) utimesSync(join(root, path), monthAgo, monthAgo);
      chmodSync(join(root, '..'), 0o755);
      const server = await startWith(fix ? tools.snippets : '', { root, work });
      const result = await check(server).finally(server.stop);
      if (fix) return result;
      tools.snippets = snippetsIn(result.run);
      expect(summaryOf(await check(root, { host })), 'the preset gives what the real server gives').toEqual(
        summaryOf(result),
      );
      return result;
    },
  })),
  {
    when: 'a Cloudflare site has a worker of its own',
    finding: 'host/config not-modelled',
    passes: true,
    options: { ...SWEEP_ONLY, host: 'cloudflare-pages' },
    make: (tools) => withFiles(tools, () => ({ '_worker.js': 'export default {};' })),
  },
];
