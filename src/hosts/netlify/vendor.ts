import type { Writer } from '../config/changes.js';
import { noteOnRoles, type Vendor, writerOfOnly } from '../config/vendor.js';
import { readHeadersFile } from '../rule-files/headers-file.js';
import { readRedirectsFile } from '../rule-files/redirects-file.js';
import { headersFileWriter } from '../rule-files/write.js';
import { netlifyHost, netlifyRolesForPage } from './model.js';
import { readNetlifyToml } from './read-toml.js';
import { guardSnippet, writeNetlifyRedirects, writeNetlifyToml } from './write.js';

const TOML = 'netlify.toml';

export const netlifyVendor: Vendor = {
  configNames: ['_headers', '_redirects', TOML],
  // netlify.toml stays in the repository, where a command is run.
  placesOf: (name, folders) => (name === TOML ? [...folders, '.'] : folders),
  model(site, base, fileNamed, remarks) {
    const headers = readHeadersFile(fileNamed('_headers'), 'netlify', remarks);
    const redirects = readRedirectsFile(fileNamed('_redirects'), 'netlify', remarks);
    const toml = readNetlifyToml(fileNamed(TOML), remarks);
    const rules = [...headers, ...toml.headers];
    for (const { place } of rules.flatMap(({ set }) => set.get('basic-auth') ?? []))
      remarks.add('not-modelled', place, 'the password; the site was checked as by a visitor who has it');
    const all = [...redirects, ...toml.redirects];
    return [netlifyHost(site, rules, all, base), ...noteOnRoles(netlifyRolesForPage(all, base))];
  },
  writers(_, files, wanted): Record<string, Writer> {
    const toml = files.find(({ name }) => name === TOML);
    const _headers = headersFileWriter('netlify');
    const guardsOnly = writerOfOnly(writeNetlifyRedirects, 'unguarded');
    if (wanted ? wanted === TOML : toml) return { [TOML]: writeNetlifyToml, _redirects: guardsOnly };
    // Netlify reads _redirects first, so a fallback there would hide the rules of netlify.toml.
    return toml && /^[^#\n]*\bredirects\b/m.test(toml.text)
      ? { _headers, _redirects: guardsOnly, [TOML]: writerOfOnly(writeNetlifyToml, 'unguarded', 'fallback') }
      : { _headers, _redirects: writerOfOnly(writeNetlifyRedirects, 'unguarded', 'fallback') };
  },
  guardSnippet,
};
